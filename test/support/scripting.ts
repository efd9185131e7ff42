// Lets a script play an agent on any model: the 6.x ones reach their tools only through the `exec` code tool.
import { textOf, type Item, type ModelRequest } from '../../scripts/codex/probe/model-request.ts';
import { callTool } from '../../scripts/codex/probe/scripted-model.ts';

let lastId = 0;

export interface Scene {
  request: ModelRequest;
  /** The crew's name for the agent. */
  name: string;
  /** What began this turn. */
  input: string;
  /** The answers to this turn's calls so far. */
  answers: string[];
  /** Direct tools and nested ones. */
  tools: string[];
  call(tool: string, args: object): Item;
  shell(cmd: string, more?: object): Item;
}

export function sceneOf(request: ModelRequest): Scene {
  const items = request.body.input;
  const start = items.findLastIndex(({ role }) => role === 'user');
  const call = (tool: string, args: object): Item => {
    const exec = request.tools.find(({ name }) => name === 'exec');
    if (!exec) return callTool(request, tool, args);
    const input = `// @exec: {"yield_time_ms": 100000}\ntext(await tools.${tool}(${JSON.stringify(args)}))`;
    return { type: 'custom_tool_call', call_id: `exec_${++lastId}`, name: 'exec', namespace: exec.namespace, input };
  };
  return {
    request,
    name: /^You are (?:the )?([\w-]+)(?:, an agent in| of) a crew/m.exec(request.text)?.[1] ?? '',
    input: textOf(items[start] ?? { type: 'message' }),
    answers: items
      .slice(start)
      .filter(({ output }) => output !== undefined)
      .map(textOf),
    tools: request.tools.flatMap(({ name, description = '' }) => [
      name,
      ...[...description.matchAll(/^### `(\w+)`/gm)].map(([, nested = '']) => nested),
    ]),
    call,
    shell: (cmd, more) => call('exec_command', { cmd, login: false, yield_time_ms: 30_000, ...more }),
  };
}
