import { judgeOrPredict } from '../../codex/app-server/judge.ts';
import { STOP_SIGNALS } from '../../files/stop-signals.ts';
import type { ComparedSetting } from '../../roles/prove/compare.ts';
import { proveRoles, type RoleProof } from '../../roles/prove/run.ts';
import { MAX_ROLES_THROUGH_RUN_ROLE } from '../../roles/prove/trial.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';
import { formatTable, printProgress } from '../output/terminal.ts';

const DETAILED_UP_TO = 3;
const ALWAYS_SHOWN = ['model', 'effort', 'instructions', 'sandbox', 'web search', 'tools'];
const LIMIT = 'The model was scripted, so this cannot show whether your account may use these models.';

function runRoleLine({ name, runRole }: RoleProof): string[] {
  if (!runRole) return [];
  const { got, refusal } = runRole;
  return [
    `  ${name} through run_role: ${got ? `${got.sandbox}, web search ${got.webSearch}` : `does not run. ${refusal}`}`,
  ];
}

function detailed(proof: RoleProof): string[] {
  const { name, got, rows, unobserved, runRole } = proof;
  if (!got) return [`${name}: not spawned`, ...runRoleLine(proof)];
  const ignoredIn = (setting: ComparedSetting | undefined): string => (setting?.applied === false ? 'IGNORED' : '');
  const cells = rows.map((row) => {
    const other = runRole?.rows.find(({ key }) => key === row.key);
    return [`  ${row.label}`, row.asked ?? '-', row.got, ignoredIn(row), other?.got ?? '', ignoredIn(other)];
  });
  return [
    ...formatTable([[name, 'ASKED', 'SPAWNED', '', runRole?.got ? 'RUN_ROLE' : ''], ...cells]),
    ...(runRole?.got ? [] : runRoleLine(proof)),
    ...(unobserved.length > 0 ? [`  No request shows: ${unobserved.join(', ')}`] : []),
  ];
}

function cell(setting: ComparedSetting | undefined): string {
  const { asked, got = '-', applied } = setting ?? {};
  if (applied !== false) return got;
  return asked === got ? `${got} (the parent's)` : `${got} (asked ${asked})`;
}

function overview(proofs: readonly RoleProof[]): string[] {
  const isShown = ({ label, asked }: ComparedSetting): boolean => asked !== undefined || ALWAYS_SHOWN.includes(label);
  const labels = [
    ...new Set([...ALWAYS_SHOWN, ...proofs.flatMap(({ rows }) => rows.filter(isShown).map(({ label }) => label))]),
  ];
  const cells = (own: ComparedSetting[]): string[] =>
    labels.map((label) => cell(own.find((each) => each.label === label)));
  const rows = proofs.flatMap(({ name, got, rows: own, runRole }) => [
    [name, ...(got ? cells(own) : ['not spawned'])],
    ...(runRole ? [['  through run_role', ...(runRole.got ? cells(runRole.rows) : ['does not run'])]] : []),
  ]);
  const tooMany =
    proofs.length > MAX_ROLES_THROUGH_RUN_ROLE
      ? ['', `Name up to ${MAX_ROLES_THROUGH_RUN_ROLE} roles to see them through run_role too.`]
      : [];
  return [...formatTable([['ROLE', ...labels.map((label) => label.toUpperCase())], ...rows]), ...tooMany];
}

function asJson({ name, got, rows, ignored, unobserved, runRole }: RoleProof): object {
  const nothing = {
    model: null,
    effort: null,
    sandbox: null,
    webSearch: null,
    tools: [],
    serviceTier: null,
    skills: [],
  };
  const asked = Object.fromEntries(rows.map((row) => [row.key, row.asked]));
  return {
    name,
    spawned: got !== undefined,
    ...(got ?? nothing),
    asked,
    ignored,
    unobserved,
    runRole: runRole ? { ran: runRole.got !== undefined, ...(runRole.got ?? nothing), refusal: runRole.refusal } : null,
  };
}

export const command: Command = {
  name: 'prove',
  operands: { usage: '[ROLE...]', min: 0, max: Infinity, suggest: 'roles' },
  flags: PLACE_FLAGS,
  neverWrites: true,
  details: `It needs no account or network, spends no tokens, and starts none of your MCP servers or hooks.\n${LIMIT}`,
  example: 'prove reviewer',
  async run(call) {
    const installed = await call.codex();
    const { loaded, findings: ofAsking } = await judgeOrPredict(call.place(), installed);
    call.findings.push(...ofAsking);
    const names = call.args.positionals.map((name) => name.trim());
    if (loaded.starts && names.length + loaded.roles.length === 0) {
      return { fields: { roles: [] }, lines: [`No roles to prove. ${inlineCommand('setup')} installs seven.`] };
    }
    // A second Ctrl-C is caught too, so that the mirror is always removed.
    const interrupt = new AbortController();
    for (const signal of STOP_SIGNALS) process.on(signal, () => interrupt.abort());
    const { proofs, findings } = await proveRoles(names, loaded, {
      installed,
      signal: interrupt.signal,
      onProgress: (done, total) => printProgress(`Codex ${loaded.codex.version}: tried ${done} of ${total}`),
    });
    const table = proofs.length > DETAILED_UP_TO ? [overview(proofs)] : proofs.map(detailed);
    const lines = [...table.flatMap((part) => [...part, '']), LIMIT];
    return { findings, fields: { roles: proofs.map(asJson) }, lines };
  },
};
