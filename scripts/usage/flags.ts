// Agents that did otherwise than their role asked.
import { join } from 'node:path';
import { measuredCodex } from '../codex/binary/installation.ts';
import { NEWEST_MEASURED } from '../codex/binary/versions.ts';
import { findRole, loadConfig, type LoadedConfig } from '../codex/loader/load-config.ts';
import type { RoleRequest } from '../codex/logs/thread-links.ts';
import { projectFolders } from '../codex/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { textAt } from '../files/toml/parse.ts';
import { attempt, info, warning, type Finding, type FindingDetail } from '../findings/findings.ts';
import { namedSandbox } from '../runner/access.ts';
import { inlineCommand, TASK_PLACEHOLDER } from '../shell/command-line.ts';
import type { AgentUsage, CountedAgent } from './agents.ts';
import type { ThreadIndex } from './thread-index.ts';

interface Request extends RoleRequest {
  file?: string;
  /** The role's file is newer than the thread, and may have said something else then. */
  isNewer?: boolean;
}

/** Codex does not log what a role asked for, so it comes from the role's file. */
function roleFileReader(codexHome: string): (agent: AgentUsage, name: string) => Request {
  const configs = new Map<string, LoadedConfig | undefined>();
  const nearestConfigured = new Map<string, string>();
  const configFor = (folder: string): LoadedConfig | undefined => {
    // Most folders have no `.codex`, and share one load of the user's own roles.
    const cwd =
      nearestConfigured.get(folder) ??
      projectFolders(folder).findLast((each) => statOrNothing(join(each, '.codex'))) ??
      codexHome;
    nearestConfigured.set(folder, cwd);
    const load = (): LoadedConfig => loadConfig({ codexHome, cwd }, measuredCodex(NEWEST_MEASURED));
    if (!configs.has(cwd)) configs.set(cwd, attempt([], load));
    return configs.get(cwd);
  };
  return ({ cwd, startedAt }, name) => {
    const loaded = configFor(cwd ?? codexHome);
    const role = loaded && findRole(loaded, name);
    if (!loaded || !role?.toml || !role.layer.trusted) return {};
    const { data: settings, file } = role.toml;
    return {
      sandbox: attempt([], () => namedSandbox({ name, settings, findings: [] }, loaded)),
      model: textAt(settings, 'model'),
      file,
      isNewer: (statOrNothing(file)?.mtimeMs ?? 0) > Date.parse(startedAt ?? ''),
    };
  };
}

function findingsOf({ agent, tally }: CountedAgent, role: string, request: Request): Finding[] {
  const { sandbox, model, file, isNewer } = request;
  const findings: Finding[] = [];
  const detail = (hint: string): FindingDetail => ({
    role,
    file,
    hint: isNewer ? "The role's file has changed since, and may have said otherwise then." : hint,
  });
  if (sandbox === 'read-only' && agent.files.length > 0) {
    const message = `${role} asks for read-only, but patched files.`;
    const hint =
      agent.route === 'spawn'
        ? `A spawn gets its parent's sandbox. \`run_role\` enforces the role's, and so does ${inlineCommand('run', role, TASK_PLACEHOLDER)}.`
        : 'It was started with a wider sandbox than its own.';
    findings.push((isNewer ? info : warning)('read-only-patched', message, detail(hint)));
  }
  const others = [...tally.models].filter((each) => each !== model);
  if (model && others.length > 0) {
    const message = `${role} names ${model}, but ran on ${others.join(' and ')}.`;
    const hint = `${inlineCommand('prove', role)} shows which model a spawn gets.`;
    findings.push((isNewer ? info : warning)('other-model', message, detail(hint)));
  }
  return findings;
}

/** Sets each agent's `flags`, and gives each finding once, however many agents it is true of. */
export function flagAgents(codexHome: string, index: ThreadIndex, counted: readonly CountedAgent[]): Finding[] {
  const fromFile = roleFileReader(codexHome);
  const distinct = new Map<string, Finding>();
  for (const each of counted) {
    const { id, role, route } = each.agent;
    if (role === null || route === 'codex') continue;
    const findings = findingsOf(each, role, index.links.byThread.get(id)?.asked ?? fromFile(each.agent, role));
    each.agent.flags = findings.map(({ code }) => code);
    for (const finding of findings) distinct.set(JSON.stringify(finding), finding);
  }
  return [...distinct.values()];
}
