// A Codex conversation in which the parent calls `run_role`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { SUBAGENT_LINE } from '../../scripts/advisor/handoff.ts';
import { makeStage } from '../support/stage.ts';
import { CONFIG, LAUNCHER } from '../support/world.ts';

export const isRole = (scene) => scene.input.startsWith(SUBAGENT_LINE);

export function runRoleCall(scene, args) {
  return scene.call(scene.tools.includes('exec') ? 'mcp__rolecast__run_role' : 'run_role', args);
}

/** The tool's result, out of whatever Codex has wrapped it in. */
export function resultIn(answer) {
  const body = JSON.parse(answer.slice(answer.search(/^[[{]/m)));
  const wrapped = (body.content ?? body)[0];
  return wrapped ? JSON.parse(wrapped.text) : body;
}

/** `parent` and `role` are scripts. The stage has our server registered, with `flags`. */
export async function enforcedStage({
  parent,
  role = () => 'Found.',
  config = 'model = "gpt-5.5"',
  files = {},
  flags = [],
  release,
}) {
  const script = (scene, stage) => (isRole(scene) ? role : parent)(scene, stage);
  const stage = await makeStage(script, {
    config: `features.shell_snapshot = false\n${config}\n`,
    files,
    stock: true,
    release,
  });
  const { ok, findings } = await stage.json(['setup', '--enforce', '--no-roles']);
  if (!ok) throw new Error(JSON.stringify(findings));
  // `required` makes Codex wait for the server, however busy the machine is.
  stage.write({
    [CONFIG]: stage
      .read(CONFIG)
      .replace('"mcp"]', `"mcp"${flags.map((flag) => `, "${flag}"`).join('')}]\nrequired = true`),
  });
  // The server must find the caller's Codex by itself.
  const env = { ...stage.env, ROLECAST_CODEX: '' };
  stage.converse = async (args = [], options = {}) => {
    await stage.codex(['exec', ...args, 'Go.'], { env, ...options });
    return stage.scenes
      .findLast((scene) => !isRole(scene))
      .answers.filter((answer) => answer.includes('status'))
      .map(resultIn);
  };
  return stage;
}

/** A parent that makes these calls at once, and then ends. */
export const calling =
  (...calls) =>
  (scene) =>
    scene.answers.length > 0 ? 'Done.' : calls.map((args) => runRoleCall(scene, { task: 'Look.', ...args }));

/** One request to our server, from a client that tells nothing of itself. Gives the exit code and the result. */
export async function askServer(world, method, params, launcher = LAUNCHER) {
  const hello = { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 't', version: '1' } };
  const messages = [
    { id: 1, method: 'initialize', params: hello },
    { method: 'notifications/initialized' },
    { id: 2, method, params },
  ];
  const child = spawn(process.execPath, [launcher, 'mcp'], { cwd: world.place.cwd, env: world.env });
  let output = '';
  child.stdout.on('data', (text) => (output += text).includes('"id":2') && child.stdin.end());
  child.stdin.write(messages.map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`).join(''));
  const [exitCode] = await once(child, 'close');
  return { exitCode, result: JSON.parse(output.trim().split('\n').at(-1)).result };
}
