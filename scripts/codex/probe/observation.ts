// The settings that show in a request to the model.
import type { ModelRequest } from './model-request.ts';

export interface Observation {
  model: string;
  effort: string | null;
  sandbox: string | null;
  /** `on` where the request does not tell `cached` from `live`. */
  webSearch: 'disabled' | 'cached' | 'live' | 'on';
  tools: string[];
  serviceTier: string;
  reasoningSummary: string | null;
  verbosity: string | null;
  /** The names in the list of skills. */
  skills: string[];
}

const SHELL_TOOLS = ['exec_command', 'shell', 'shell_command', 'local_shell'];

export function hasShell({ tools }: Observation): boolean {
  return tools.some((name) => SHELL_TOOLS.includes(name));
}

export function observe({ body, tools, text }: ModelRequest): Observation {
  // The newer models reach most tools through one code tool, whose description names them.
  const codeTool = tools.find(({ name }) => name === 'exec')?.description ?? '';
  const nested = [...codeTool.matchAll(/^### `(\w+)`/gm)].map(([, name = '']) => name);
  const names = [...new Set([...tools.map(({ name }) => name), ...nested])].sort();
  const hosted = tools.find(({ type }) => type === 'web_search');
  const standalone = names.includes('web__run') || tools.some(({ namespace }) => namespace === 'web');
  return {
    model: body.model,
    effort: body.reasoning?.effort ?? null,
    sandbox: /<permissions instructions>[^]*?`sandbox_mode` is `([\w-]+)`/.exec(text)?.[1] ?? null,
    webSearch: hosted ? (hosted.external_web_access ? 'live' : 'cached') : standalone ? 'on' : 'disabled',
    tools: names,
    serviceTier: body.service_tier ?? 'default',
    reasoningSummary: body.reasoning?.summary ?? null,
    verbosity: body.text?.verbosity ?? null,
    skills: [...text.matchAll(/^- (.+?): .*\(file: .*SKILL\.md\)$/gm)].map(([, name = '']) => name),
  };
}
