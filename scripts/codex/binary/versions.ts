// What differs between Codex releases, with the evidence. docs/codex-versions.md is checked against this file.
import { asWarning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';

export const NEWEST_MEASURED = '0.177.3';
export const OLDEST_MEASURED = '0.104.0';
/** What a Codex that was built from source prints. It is taken to be newer than every release. */
const SOURCE_BUILD = '0.0.0';

/** `from` is the first measured release with the behaviour; `until` is the first one without it again. */
export interface VersionRange {
  from?: string;
  until?: string;
}

export interface Behaviour extends VersionRange {
  summary: string;
  evidence: string;
}

export const BEHAVIOURS = {
  needsMultiAgentFlag: {
    until: '0.115.0',
    summary: 'Subagents need `features.multi_agent = true`',
    evidence: 'no spawn tool without it on 0.104.0 and 0.114.0',
  },
  multiAgentFlagDeprecated: {
    from: '0.177.3',
    summary: '`features.multi_agent` prints a warning at every start',
    evidence: 'warning on 0.177.3, none on 0.160.0',
  },
  oldFeatureNamesWarn: {
    from: '0.130.0',
    summary: 'Old names of features, such as `collab`, print a warning at every start',
    evidence: 'warnings on 0.130.0, 0.148.0, 0.160.0 and 0.177.3',
  },
  standaloneFiles: {
    from: '0.115.0',
    summary: 'A file in `agents/` is a role with no declaration',
    evidence: 'listed on 0.115.0, not on 0.114.0',
  },
  readsRoleFileAtStart: {
    from: '0.115.0',
    summary: "A role file's name and description count, and a fault in it drops the role",
    evidence: 'warning on 0.115.0; on 0.104.0 an unknown key passes and a bad value fails the spawn',
  },
  findsLinkedFiles: {
    from: '0.130.0',
    summary: 'A linked file in `agents/` is found',
    evidence: 'read on 0.130.0, not on 0.115.0',
  },
  spawnsLinkedFiles: {
    until: '0.149.0',
    summary: 'A role whose file is a link can be spawned',
    evidence: 'spawns on 0.148.0; `agent type is currently not available` on 0.149.0',
  },
  fixedEfforts: {
    until: '0.144.6',
    summary: 'Only the efforts `none` to `xhigh` load',
    evidence: '`max` is refused on 0.130.0; any text loads on 0.144.6',
  },
  hidesAgentType: {
    from: '0.144.6',
    until: '0.145.0',
    summary: 'The newer `spawn_agent` offers no `agent_type`, unless `hide_spawn_agent_metadata = false`',
    evidence: 'missing on 0.144.6, reported from 0.137; offered on 0.145.0',
  },
  newerToolsIgnoreMaxThreads: {
    from: '0.144.6',
    until: '0.145.0',
    summary: 'The newer tools ignore `agents.max_threads`, and beside `features.multi_agent_v2` it stops Codex',
    evidence: '3 children with `max_threads = 10` on 0.144.6, and 10 on 0.145.0',
  },
  roleNeedsNamedModel: {
    from: '0.144.6',
    until: '0.145.0',
    summary: 'A spawn with `agent_type` fails unless the role or config.toml names a model',
    evidence: '`could not resolve the child model` on 0.144.6; spawns on 0.145.0',
  },
  agentTypeNeedsCustomRole: {
    from: '0.145.0',
    summary: '`spawn_agent` offers `agent_type` only when a custom role loads',
    evidence: 'missing with no role on 0.145.0, 0.148.0 and 0.177.3',
  },
  refusesProfileKey: {
    from: '0.144.6',
    summary: '`profile = "…"` in config.toml stops Codex',
    evidence: 'exit 1 on 0.144.6; starts on 0.130.0',
  },
  profileFiles: {
    from: '0.144.6',
    summary: '`--profile NAME` reads `NAME.config.toml`, and refuses a `[profiles.NAME]` table',
    evidence: 'exit 1 with the table from 0.144.6 to 0.177.3; starts on 0.130.0',
  },
  verifiesWorktrees: {
    from: '0.149.0',
    summary: "A git worktree has its main checkout's trust only while that checkout names it",
    evidence: "a moved worktree's role is listed on 0.148.0, not on 0.149.0",
  },
  managedConfigSetsTrust: {
    from: '0.149.0',
    summary: 'Trust and root markers in `managed_config.toml` count',
    evidence: 'a project trusted only there has its role listed on 0.149.0, not on 0.148.0',
  },
  refusesUntrustedPolicy: {
    from: '0.149.0',
    summary: '`approval_policy = "untrusted"` in config.toml stops Codex',
    evidence: 'exit 1 on 0.149.0; starts on 0.148.0',
  },
  roleSandboxApplies: {
    until: '0.105.0',
    summary: "A spawned role's sandbox and approval settings apply",
    evidence: "read-only child on 0.104.0; the parent's sandbox on 0.105.0",
  },
  wholeRoleFileApplies: {
    until: '0.149.0',
    summary: "A spawned role's web search, MCP, provider and other settings apply",
    evidence: "web search follows the role on 0.148.0, not on 0.149.0; the rest is read in Codex's source",
  },
  roleServiceTierApplies: {
    until: '0.160.0',
    summary: "A spawned role's `service_tier` applies",
    evidence: "sent on 0.149.0; the parent's is sent on 0.160.0",
  },
  namedPersonalityApplies: {
    until: '0.160.0',
    summary: 'The personalities `friendly` and `pragmatic` differ',
    evidence: 'different prompts on 0.148.0, the same on 0.160.0; `none` still shortens the prompt on 0.177.3',
  },
  confinedThreads: {
    from: '0.148.0',
    summary: 'An app-server thread can have its own permission profile and no spawn tool, which `run` and `crew` need',
    evidence: 'both hold on 0.148.0 and 0.177.3; `thread/start` refuses `agents.enabled` on 0.144.6',
  },
} as const satisfies Record<string, Behaviour>;

/** Cached, as every key of every role is compared with a few versions. */
const ranks = new Map<string, number>();

function rank(version: string): number {
  if (version.startsWith(SOURCE_BUILD)) return Number.MAX_SAFE_INTEGER;
  const known = ranks.get(version) ?? version.split('.', 3).reduce((sum, part) => sum * 100_000 + parseInt(part), 0);
  ranks.set(version, known);
  return known;
}

export function compareVersions(left: string, right: string): number {
  return rank(left) - rank(right);
}

export function inVersionRange({ from, until }: VersionRange, version: string): boolean {
  return (!from || compareVersions(version, from) >= 0) && (!until || compareVersions(version, until) < 0);
}

export function versionHas(behaviour: keyof typeof BEHAVIOURS, { version }: { version: string }): boolean {
  return inVersionRange(BEHAVIOURS[behaviour], version);
}

export function isNewerThanMeasured({ version }: { version: string }): boolean {
  return compareVersions(version, NEWEST_MEASURED) > 0;
}

/** For a finding that rests on our measurements. On a newer Codex it says so, and is no error. */
export function asMeasured(finding: Finding, codex: { version: string }): Finding {
  if (!isNewerThanMeasured(codex)) return finding;
  return {
    ...asWarning(finding),
    message: `${finding.message.replace(codex.version, NEWEST_MEASURED)} That was measured up to Codex ${NEWEST_MEASURED}, and not on ${codex.version}.`,
    hint: `${inlineCommand('prove')} shows what yours does. ${finding.hint ?? ''}`.trim(),
  };
}
