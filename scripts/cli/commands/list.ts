import { loadConfig } from '../../codex/loader/load-config.ts';
import { Draft } from '../../files/change/draft.ts';
import { summarizeRoles } from '../../roles/summary.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';
import { shortPath } from '../output/report.ts';
import { formatTable } from '../output/terminal.ts';

const HEADER = ['NAME', 'SCOPE', 'MODEL', 'EFFORT', 'STATUS', 'FILE'];

export const command: Command = {
  name: 'list',
  flags: PLACE_FLAGS,
  details: 'The status is ok, unspawnable (listed, but a spawn fails), dropped or shadowed.',
  example: 'list',
  async run(call) {
    const loaded = loadConfig(call.place(), await call.codex(), new Draft(), { statusOnly: true });
    const roles = summarizeRoles(loaded);
    const rows = roles.map(({ name, scope, model, effort, status, file }) => [
      name,
      scope,
      model ?? 'inherit',
      effort ?? 'inherit',
      status,
      shortPath(file),
    ]);
    const hasTrouble = roles.some(({ status }) => status !== 'ok');
    return {
      findings: loaded.findings,
      fields: { starts: loaded.starts, roles },
      lines: [
        ...(rows.length > 0
          ? formatTable([HEADER, ...rows])
          : [`No roles yet. ${inlineCommand('setup')} installs seven.`]),
        ...(hasTrouble ? ['', `${inlineCommand('doctor')} says why a role is not ok.`] : []),
      ],
    };
  },
};
