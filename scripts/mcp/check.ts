// Whether Codex can use our server, for `doctor`.
import { spawn } from 'node:child_process';
import { basename, isAbsolute } from 'node:path';
import { startUpError } from '../codex/binary/start-up-error.ts';
import { BEHAVIOURS, versionHas } from '../codex/binary/versions.ts';
import { layerSetting, locationOfSetting } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { realPath } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { formatKey } from '../files/toml/format.ts';
import { tableAt, textAt } from '../files/toml/parse.ts';
import { warning, type Finding, type FindingDetail } from '../findings/findings.ts';
import { startsRolecast } from '../runner/mcp-servers.ts';
import { inlineCommand } from '../shell/command-line.ts';
import { launcherFile } from '../shell/program.ts';
import { TOOL_NAME } from './read-only-tools.ts';
import { editableFindings, ENTRY, namedVariables } from './registration.ts';

const START_TIMEOUT_MS = 180_000;
const HANDSHAKE = [
  {
    id: 1,
    method: 'initialize',
    params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'doctor', version: '1' } },
  },
  { method: 'notifications/initialized' },
  { id: 2, method: 'tools/list' },
];

/** Why the server does not list its tool; undefined if it does. */
function startFailure(command: string, args: string[]): Promise<string | undefined> {
  return new Promise((done) => {
    const child = spawn(command, args, { timeout: START_TIMEOUT_MS, windowsHide: true });
    let [stdout, stderr] = ['', ''];
    const isListed = (): boolean => stdout.includes(`"${TOOL_NAME}"`);
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      stdout += text;
      if (isListed() || /"id":2\b/.test(stdout)) child.stdin.end();
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    child.on('error', (thrown) => done(thrown.message));
    child.on('close', () => done(isListed() ? undefined : startUpError(stderr) || 'it gave no answer'));
    child.stdin
      .on('error', () => {})
      .write(HANDSHAKE.map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`).join(''));
  });
}

/** Only the user's own entry for this very copy is started: any other could be any program. */
export async function serverFindings(loaded: LoadedConfig): Promise<Finding[]> {
  const { config, layers, codex } = loaded;
  const entry = tableAt(config, ...ENTRY);
  if (Object.keys(entry).length === 0 || entry.enabled === false) return [];
  const register = `Run ${inlineCommand('setup --enforce')}, and restart Codex.`;
  const at = (key: string): FindingDetail => locationOfSetting(layers, ...ENTRY, key);
  const broken = (key: string, cause: string, hint = register): Finding[] => [
    warning('server-broken', `Codex cannot use \`${TOOL_NAME}\`: ${cause}.`, { ...at(key), hint }),
  ];
  const [command, args] = [textAt(entry, 'command') ?? '', Array.isArray(entry.args) ? entry.args.map(String) : []];
  const overriding = ['command', 'args', 'env', 'cwd'].find(
    (key) => key in entry && layerSetting(layers, [...ENTRY, key]).kind === 'project',
  );
  if (overriding || !startsRolecast(entry)) {
    const message = `[${formatKey(ENTRY)}] ${overriding ? 'is changed by this project' : 'starts another program'}, so \`${TOOL_NAME}\` may not be read-only.`;
    return [
      warning('server-not-ours', message, { ...at(overriding ?? 'command'), hint: `Remove or rename it. ${register}` }),
    ];
  }
  if (!versionHas('confinedThreads', codex))
    return broken('command', `it needs Codex ${BEHAVIOURS.confinedThreads.from}`, 'Update Codex.');
  if (isAbsolute(command) && !statOrNothing(command))
    return broken('command', `Node is no longer at ${command}, as after a version manager's update`);
  const [launcher = ''] = args;
  if (isAbsolute(launcher) && !statOrNothing(launcher)) return broken('args', `rolecast is no longer at ${launcher}`);
  if (!isAbsolute(launcher) || realPath(launcher) !== realPath(launcherFile()) || !/^node/i.test(basename(command))) {
    const hint = `Run the doctor of that copy, or ${inlineCommand('setup --enforce')} to use this one.`;
    return [
      warning('server-not-ours', `[${formatKey(ENTRY)}] starts another copy of rolecast, which was not tried.`, {
        ...at('args'),
        hint,
      }),
    ];
  }
  const failure = await startFailure(command, args);
  if (failure) return broken('command', `its server does not start. It says: ${failure}`);
  const passed = [entry.env_vars, Object.keys(tableAt(entry, 'env'))].flat();
  const missing = [...new Set(namedVariables(config))].filter((name) => !passed.includes(name));
  return [
    ...(missing.length > 0
      ? broken('env_vars', `its roles are not given ${missing.join(', ')}, which your config names`)
      : []),
    ...editableFindings(loaded),
  ];
}
