import { join } from 'node:path';
import fs from 'fs-extra';
import { onTestFinished } from 'vitest';
import { makeStage } from '../support/stage.ts';

/** The newest Codex that can start a thread under Wine. */
export const THREADS = '0.160.0';
/** The oldest that `run` supports. A spawn there applies the whole role file. */
export const OLDEST = '0.148.0';
export const UNELEVATED = 'windows.sandbox = "unelevated"\n';

/** Where `.ci/wine` installs a release. */
export function windowsCodex(release = THREADS) {
  return `C:\\codex-${release}\\node_modules\\@openai\\codex\\bin\\codex.js`;
}

/** The later models run commands through a code host, which crashes under Wine. */
export async function windowsStage(script, { config = UNELEVATED, files = {}, release = THREADS } = {}) {
  const stage = await makeStage(script, { config: `model = "gpt-5.5"\n${config}`, files: { 'temp/x': '', ...files } });
  // A writer may write in the temporary folder, which would otherwise hold the whole stage.
  Object.assign(stage.env, {
    ROLECAST_CODEX: windowsCodex(release),
    TEMP: stage.path('temp'),
    TMP: stage.path('temp'),
  });
  return stage;
}

/** Wine's powershell.exe, which Codex would choose, runs nothing and exits 0. */
export function cmd(scene, line) {
  return scene.shell(line, { shell: 'cmd.exe' });
}

export function addFile(path) {
  const input = `*** Begin Patch\n*** Add File: ${path}\n+new\n*** End Patch`;
  return { type: 'custom_tool_call', call_id: `add_${path.replace(/\W/g, '_')}`, name: 'apply_patch', input };
}

/** Writes into the machine's own Codex folder, until the test ends. */
export function writeSystemFile(name, text) {
  const folder = 'C:\\ProgramData\\OpenAI\\Codex';
  fs.outputFileSync(join(folder, name), text);
  onTestFinished(() => fs.removeSync(folder));
}

export function statuses({ roles }) {
  return roles.map(({ name, status }) => `${name} ${status}`);
}
