import { judgeOrPredict } from '../../codex/app-server/judge.ts';
import type { ComparedSetting } from '../../roles/prove/compare.ts';
import { proveRoles, type RoleProof } from '../../roles/prove/run.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';
import { formatTable, printProgress } from '../output/terminal.ts';

const DETAILED_UP_TO = 3;
const ALWAYS_SHOWN = ['model', 'effort', 'instructions', 'sandbox', 'web search', 'tools'];
const LIMIT = 'The model was scripted, so this cannot show whether your account may use these models.';

function detailed({ name, got, rows, unobserved }: RoleProof): string[] {
  if (!got) return [`${name}: not spawned`];
  const cells = rows.map(({ label, asked, got: value, applied }) => [
    `  ${label}`,
    asked ?? '-',
    value,
    applied === false ? 'IGNORED' : '',
  ]);
  return [
    ...formatTable([[name, 'ASKED', 'GOT'], ...cells]),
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
  const rows = proofs.map(({ name, got, rows: own }) => [name, ...(got ? cells(own) : ['not spawned'])]);
  return formatTable([['ROLE', ...labels.map((label) => label.toUpperCase())], ...rows]);
}

function asJson({ name, got, rows, ignored, unobserved }: RoleProof): object {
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
  return { name, spawned: got !== undefined, ...(got ?? nothing), asked, ignored, unobserved };
}

export const command: Command = {
  name: 'prove',
  operands: { usage: '[ROLE...]', min: 0, max: Infinity },
  flags: PLACE_FLAGS,
  neverWrites: true,
  details: `It needs no account or network, spends no tokens, and starts none of your MCP servers or hooks.\n${LIMIT}`,
  example: 'rolecast prove reviewer',
  async run(call) {
    const installed = await call.codex();
    const { loaded, findings: ofAsking } = await judgeOrPredict(call.place(), installed);
    call.findings.push(...ofAsking);
    const names = call.args.positionals.map((name) => name.trim());
    if (loaded.starts && names.length + loaded.roles.length === 0) {
      return { fields: { roles: [] }, lines: ['No roles to prove. `rolecast setup` installs seven.'] };
    }
    const interrupt = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => interrupt.abort());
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
