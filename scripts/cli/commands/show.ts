import { loadConfig } from '../../codex/loader/load-config.ts';
import { describeRole } from '../../roles/show/describe.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';
import { findingParagraphs } from '../output/report.ts';
import { isInTable, roleScreen } from '../output/role-screen.ts';

export const command: Command = {
  name: 'show',
  operands: { usage: 'ROLE', min: 1, max: 1, suggest: 'roles' },
  flags: { full: { help: 'Cut nothing to fit one screen' }, ...PLACE_FLAGS },
  neverWrites: true,
  details:
    "The routes are Codex's spawn_agent, the run_role tool and the run command.\nIt predicts from your files, and starts no server. In run_role, the caller's own limits hold as well.",
  example: 'show reviewer',
  async run(call) {
    const { args } = call;
    const loaded = loadConfig(call.place(), await call.codex());
    const role = describeRole(args.positionals[0]?.trim() ?? '', loaded);
    const { findings: all, ...fields } = role;
    if (args.has('json')) return { findings: all, fields };
    const findings = all.filter((finding) => args.has('full') || !isInTable(finding));
    const above = findingParagraphs([...call.findings, ...findings]).flatMap((text) => [...text.split('\n'), '']);
    return { findings, lines: roleScreen(role, loaded.codex.version, args.has('full'), above) };
  },
};
