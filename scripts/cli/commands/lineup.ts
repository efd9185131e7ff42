import { readLineupTable, type LineupTable } from '../../advisor/lineup-table.ts';
import { resolveLineup, type Lineup } from '../../advisor/lineup.ts';
import { loadConfig } from '../../codex/loader/load-config.ts';
import { findCodexHome } from '../../codex/paths.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';
import { UsageError } from '../input/arguments.ts';
import { formatTable } from '../output/terminal.ts';

function describe({ shape, mode, roles, missing, waves }: Omit<Lineup, 'findings'>): string[] {
  const title = `${shape}: ${mode}${mode === 'mixed' ? ' (explore, then ask again before any write)' : ''}`;
  const rows = roles.map(({ name, standsInFor, capability, reason }) => [
    standsInFor ? `${name} (for ${standsInFor})` : name,
    capability,
    reason,
  ]);
  return [
    title,
    ...(rows.length > 0 ? formatTable([['ROLE', 'CAPABILITY', 'REASON'], ...rows]) : ['No role fits: work alone.']),
    ...(missing.length > 0 ? [`Missing: ${missing.join(', ')}`] : []),
    ...waves.map((wave, index) => `Wave ${index + 1}: ${wave.join(', ')}`),
  ];
}

function shapesOf({ shapes }: LineupTable): string[] {
  return [...shapes.values()].map((row) => row.shape);
}

export const command: Command = {
  name: 'lineup',
  // A missing shape is refused below, where the shapes can be named.
  operands: {
    usage: 'SHAPE',
    min: 0,
    max: 1,
    suggest: () => shapesOf(readLineupTable({ codexHome: findCodexHome(), cwd: process.cwd() })),
  },
  flags: PLACE_FLAGS,
  neverWrites: true,
  details:
    'Shapes are the rows of references/role-lineups.md. Your own rows go in role-lineups.md,\nin $CODEX_HOME/rolecast/ or in .codex/rolecast/ of a project.',
  example: 'lineup multi-axis-review',
  async run(call) {
    const place = call.place();
    const table = readLineupTable(place);
    const shape = call.args.positionals[0]?.trim();
    if (!shape) {
      throw new UsageError('Missing: SHAPE.', `The shapes are: ${shapesOf(table).join(', ')}.`);
    }
    const { findings, ...lineup } = resolveLineup(shape, table, loadConfig(place, await call.codex()));
    return { findings, fields: lineup, lines: describe(lineup) };
  },
};
