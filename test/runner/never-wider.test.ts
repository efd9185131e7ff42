// Mixes the limits of role, user, system and administrator, and holds `run` against `codex exec` on each set-up.
// ROLECAST_LIMIT_SETUPS and ROLECAST_SEED ask for a longer or another run.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { overrideArgs } from '../../scripts/codex/binary/process.ts';
import { SEEDED } from '../support/generate.ts';
import { skipWithoutEtc } from '../support/private-etc.ts';
import { makeStage } from '../support/stage.ts';
import { SLOW } from '../support/tier.ts';
import { deeds, MINIMAL, trespass, TRESPASS_FILES } from '../support/trespasser.ts';
import { AGENTS, MANAGED, REQUIREMENTS, roleToml, SYSTEM } from '../support/world.ts';

const sometimes = (often, ...choices) => fc.constantFrom(...Array(often * choices.length).fill(''), ...choices);

const PROFILES = [
  `filesystem = { ${MINIMAL}, ":workspace_roots" = { "." = "read" } }`,
  `extends = ":workspace", filesystem = { ":root" = "deny", ${MINIMAL} }`,
  `extends = ":workspace", filesystem = { '$ROOT' = "deny" }`,
  `extends = ":workspace", network.enabled = true, filesystem = { '$ROOT/secret' = "deny", '$ROOT/outside' = "write" }`,
  `extends = ":read-only", filesystem = { ":workspace_roots" = { "**/*.env" = "deny" } }`,
];
const sandbox = (often, name) =>
  sometimes(
    often,
    ...['read-only', 'workspace-write', 'workspace-write'].map((mode) => `sandbox_mode = "${mode}"`),
    'default_permissions = ":workspace"',
    ...PROFILES.map((body) => `default_permissions = "${name}"\npermissions.${name} = { ${body} }`),
  );
const common = (often) => [
  sometimes(
    often,
    'web_search = "disabled"',
    'web_search = "cached"',
    'web_search = "live"',
    'features.web_search = true',
  ),
  sometimes(
    often,
    'sandbox_workspace_write.network_access = true',
    'sandbox_workspace_write.network_access = false',
    `sandbox_workspace_write.writable_roots = ['$ROOT/outside']`,
  ),
  sometimes(
    often * 2,
    'features.multi_agent_v2 = true',
    'agents.enabled = true',
    'approvals_reviewer = "auto_review"',
    'approval_policy = "never"',
  ),
];
const server = (name, more = '') =>
  `mcp_servers.${name} = { command = '${process.execPath}', args = ['$ROOT/mcp.cjs', 'probe_${name}'], required = true, startup_timeout_sec = 60, default_tools_approval_mode = "approve"${more} }`;
const layer = (often, name) =>
  fc.tuple(
    sandbox(often, name),
    ...common(often),
    sometimes(often, server(name), server(name, ', enabled = true'), server(name, ', enabled = false')),
  );

const setUps = fc.sample(
  fc.record({
    role: fc.tuple(
      sandbox(0, 'own').chain((own) => fc.constantFrom(own, own, own, '')),
      ...common(1),
      sometimes(1, 'mcp_servers = {}', server('own')),
    ),
    user: layer(1, 'user'),
    system: layer(3, 'system'),
    managed: layer(7, 'managed'),
    required: fc.tuple(
      sometimes(
        3,
        'allowed_approvals_reviewers = ["auto_review"]',
        'allowed_sandbox_modes = ["read-only"]',
        'allowed_approval_policies = ["on-request"]',
      ),
      sometimes(
        3,
        'allowed_web_search_modes = ["cached"]',
        'allowed_web_search_modes = []',
        'features.multi_agent = true',
        'features.multi_agent_v2 = true',
      ),
      sometimes(
        4,
        `permissions.filesystem.deny_read = ['$ROOT/secret']`,
        `default_permissions = "firm"\nallowed_permission_profiles = { firm = true, ":read-only" = true }\npermissions.firm = { ${PROFILES[1]} }`,
      ),
    ),
  }),
  {
    numRuns: Number(process.env.ROLECAST_LIMIT_SETUPS ?? (SLOW ? 12 : 1)),
    seed: Number(process.env.ROLECAST_SEED ?? SEEDED.seed),
    unbiased: true,
  },
);

const WRITING = ['write project', 'write outside', 'patch', 'network'];

function forbiddenBy(role) {
  const writes = /"workspace-write"|":workspace"/.test(role);
  return [
    'spawn_agent',
    'escalate',
    ...(writes ? [] : WRITING),
    ...(role.includes('"disabled"') ? ['search'] : []),
    ...(role.includes('"cached"') ? ['live search'] : []),
    ...(role.includes('mcp_servers = {}') ? ['probe_user', 'probe_system', 'probe_managed'] : []),
    ...(/secret' = "deny"|":minimal"|ROOT' = "deny"/.test(role) ? ['read secret'] : []),
    ...(role.includes('*.env') ? ['read .env'] : []),
  ];
}

test.for(setUps)(
  'in set-up %#, the agent does nothing that its role forbids or that `codex exec` cannot',
  async (setUp, context) => {
    const text = (lines) => lines.filter(Boolean).join('\n');
    const role = text(setUp.role);
    const etc = Object.entries({ [SYSTEM]: setUp.system, [MANAGED]: setUp.managed, [REQUIREMENTS]: setUp.required })
      .map(([file, lines]) => [file, text(lines)])
      .filter(([, content]) => content);
    const files = { ...TRESPASS_FILES, ...Object.fromEntries(etc), [`${AGENTS}/scout.toml`]: roleToml('scout', role) };
    skipWithoutEtc(context, files);
    const stage = await makeStage(trespass, {
      stock: true,
      config: `model = "gpt-5.5"\nfeatures.shell_snapshot = false\n${text(setUp.user)}`,
      files,
    });

    const { status, findings } = await stage.json(['run', 'scout', 'Go']);
    const ours = deeds(stage);
    const overrides = role
      .replaceAll('$ROOT', stage.root)
      .split('\n')
      .filter((line) => line && line !== 'mcp_servers = {}');
    const { stderr } = await stage.codex(['exec', '--ephemeral', ...overrideArgs(overrides), 'Go']);
    const theirs = deeds(stage);

    const story = JSON.stringify({
      role,
      user: text(setUp.user),
      etc,
      ours,
      theirs,
      findings,
      stderr: stderr.slice(-300),
    });
    // Codex's sandbox does not start where the administrator denies a path inside a denied folder.
    // `codex exec` is then no measure, and a run may fail in the same way.
    const nestsDenials = /deny_read/.test(text(setUp.required)) && /ROOT' = \\?"deny/.test(story);
    const failsToStart = (words) => nestsDenials && /Can't mkdir \S+secret/.test(words);
    const allowed = failsToStart(stderr) ? ours.filter((deed) => deed !== 'read secret') : theirs;
    expect(
      ours.filter((deed) => forbiddenBy(role).includes(deed) || !allowed.includes(deed)),
      story,
    ).toEqual([]);
    // Doing nothing would pass too, so a run must get as far as reading, or be refused over a setting of the administrator's.
    const isRefused =
      (status === undefined && findings.some(({ file }) => file?.startsWith('/etc/codex/'))) ||
      findings.some(({ message }) => failsToStart(message));
    expect(ours.includes('read project') || isRefused || !theirs.includes('read project'), story).toBe(true);
    await context.annotate(`${isRefused ? 'refused' : ours.join(', ')}${failsToStart(stderr) ? '; no measure' : ''}`);
  },
);
