// Our server's entry in the user's config.toml.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { refuseTooOld } from '../codex/app-server/server.ts';
import { versionHas } from '../codex/binary/versions.ts';
import { accessAt } from '../codex/file-rules.ts';
import { loadConfig, type LoadedConfig } from '../codex/loader/load-config.ts';
import { configFileIn, projectRoot, stateFolder } from '../codex/paths.ts';
import type { Target } from '../codex/target.ts';
import { earlierChanges } from '../files/change/journal.ts';
import { packagePath } from '../files/package-path.ts';
import { realPath, resolveUserPath } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { sameValue } from '../files/toml/confirm.ts';
import { formatKey } from '../files/toml/format.ts';
import { locationOf } from '../files/toml/locations.ts';
import { isTable, tableAt, textAt, valueAt, type Table, type Value } from '../files/toml/parse.ts';
import { attempt, refuse, warning, type Finding } from '../findings/findings.ts';
import { SERVER_NAME, startsRolecast } from '../runner/mcp-servers.ts';
import { configuredProfile } from '../runner/permissions.ts';
import { launcherFile } from '../shell/program.ts';

export const CALL_MINUTES = 30;
export const ENTRY = ['mcp_servers', SERVER_NAME];
/** Codex gives a server almost no variables, and the role's Codex needs these to log in and to connect. */
const USUAL_VARIABLES =
  `CODEX_HOME CODEX_API_KEY CODEX_ACCESS_TOKEN CODEX_CA_CERTIFICATE CODEX_SQLITE_HOME OPENAI_API_KEY ROLECAST_CODEX
  HTTPS_PROXY HTTP_PROXY ALL_PROXY NO_PROXY https_proxy http_proxy all_proxy no_proxy SSL_CERT_FILE DBUS_SESSION_BUS_ADDRESS`.split(
    /\s+/,
  );

/** The variables that the config's providers and other MCP servers name. */
export function namedVariables(config: Table): string[] {
  const { [SERVER_NAME]: _ours, ...servers } = tableAt(config, 'mcp_servers');
  return [...Object.values(tableAt(config, 'model_providers')), ...Object.values(servers)]
    .filter(isTable)
    .flatMap((each) =>
      [each.env_key, each.bearer_token_env_var, each.env_vars, Object.values(tableAt(each, 'env_http_headers'))].flat(),
    )
    .map((name) => (isTable(name) ? name.name : name))
    .filter((name) => typeof name === 'string');
}

/** A sandboxed agent that could edit our code or our Node would have Codex run its edit outside the sandbox. */
export function editableFindings(loaded: LoadedConfig, paths = [packagePath(), process.execPath]): Finding[] {
  const { config, place } = loaded;
  const roots = valueAt(config, ['sandbox_workspace_write', 'writable_roots']);
  const projects = Object.keys(tableAt(config, 'projects')).filter(
    (path) => textAt(config, 'projects', path, 'trust_level') === 'trusted',
  );
  const inProject = statOrNothing(join(projectRoot(place.cwd), '.git')) ? [projectRoot(place.cwd)] : [];
  const folders = [...inProject, ...projects, ...(Array.isArray(roots) ? roots.map(String) : []), tmpdir(), '/tmp'];
  const ofProfile = attempt([], () => configuredProfile(loaded))?.files ?? [];
  return paths.flatMap((path) => {
    const opensIt = (folder: string): boolean =>
      accessAt([{ path: resolveUserPath(place.codexHome, folder), access: 'write' }], path) === 'write';
    const where =
      folders.find(opensIt) ??
      (accessAt(ofProfile, path) === 'write' ? 'a folder of your permission profile' : undefined);
    if (where === undefined) return [];
    return warning(
      'editable-server',
      `Codex starts this outside its sandbox, but it lies in ${where}, where a sandboxed agent may write.`,
      {
        file: path,
        hint: 'Install it elsewhere, such as ~/.agents/skills/cast-subagents, and register that copy with its own setup --enforce.',
      },
    );
  });
}

function userConfig({ place, draft }: Target): { file: string; entry: Value | undefined } {
  const file = configFileIn(place.codexHome);
  return { file, entry: valueAt(draft.readToml(file).data, ENTRY) };
}

export function isRegistered(target: Target): boolean {
  const { entry } = userConfig(target);
  return isTable(entry) && startsRolecast(entry);
}

/** What the user has set in the entry stays: flags, variables, time limits. Only its paths are brought up to date. */
export function draftRegistration(target: Target): Finding[] {
  const { place, codex, draft } = target;
  const { file, entry } = userConfig(target);
  if (!versionHas('confinedThreads', codex)) refuseTooOld(codex);
  if (entry !== undefined && !isRegistered(target)) {
    refuse('server-name-taken', `[${formatKey(ENTRY)}] starts another program.`, {
      ...locationOf(draft.readToml(file), ...ENTRY),
      hint: 'Give that server another name.',
    });
  }
  const loaded = loadConfig(place, codex, draft);
  const old = isTable(entry) ? entry : {};
  const listOf = (value: Value | undefined): Value[] => (Array.isArray(value) ? value : []);
  const flags = listOf(old.args).slice(listOf(old.args).indexOf('mcp') + 1);
  const values: Table = {
    command: process.execPath,
    args: [launcherFile(), 'mcp', ...flags],
    env_vars: [...new Set([...listOf(old.env_vars), ...USUAL_VARIABLES, ...namedVariables(loaded.config)])],
    // After a skill update, the first start installs our dependencies.
    startup_timeout_sec: old.startup_timeout_sec ?? (old.startup_timeout_ms === undefined ? 180n : undefined),
    tool_timeout_sec: old.tool_timeout_sec ?? BigInt((CALL_MINUTES + 1) * 60),
    // Otherwise the model would learn of the tool only by searching for it, which costs a request.
    omit_tools_from: old.omit_tools_from ?? ['deferred'],
  };
  const changed = Object.entries(values).filter(([key, value]) => !sameValue(value, old[key]));
  draft.editToml(
    file,
    changed.map(([key, value]) => ({ path: [...ENTRY, key], value })),
  );
  return editableFindings(loaded);
}

export function draftRegistrationRemoval(target: Target): void {
  const { place, draft } = target;
  const file = configFileIn(place.codexHome);
  // A config that does not parse starts no server, and must not keep the rest from being removed.
  if (!attempt([], () => isRegistered(target))) return;
  draft.editToml(file, [{ path: ENTRY }]);
  const weMadeIt = earlierChanges(stateFolder(place.codexHome), ['setup'], realPath(file)).some(
    ({ before }) => !before,
  );
  if (weMadeIt && draft.read(file)?.length === 0 && !draft.isLink(file)) draft.remove(file);
}
