import { readHandoff } from '../../advisor/handoff.ts';
import { planSpawns, type SpawnCall } from '../../advisor/spawn-calls.ts';
import { loadConfig } from '../../codex/loader/load-config.ts';
import type { SubagentTools } from '../../codex/loader/subagent-tools.ts';
import { resolveUserPath, withDiskCase } from '../../files/paths.ts';
import { attempt, hasErrors, type Finding } from '../../findings/findings.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';

const MAX_FILES = 200;

function describe(calls: readonly SpawnCall[], { set }: SubagentTools): string[] {
  // On the older tool set a finished agent keeps its slot.
  const when = `, once earlier agents have finished${set === 'older' ? ' and are closed' : ''}`;
  const ordered = calls.toSorted((left, right) => left.wave - right.wave);
  return ordered.flatMap(({ wave, tool, arguments: args }, index) => [
    ...(wave === ordered[index - 1]?.wave ? [] : [`Wave ${wave}${wave > 1 ? when : ''}:`]),
    `${tool}(${JSON.stringify(args)})`,
  ]);
}

export const command: Command = {
  name: 'handoff',
  operands: { usage: 'FILE...', min: 1, max: MAX_FILES, suggest: 'files' },
  flags: PLACE_FLAGS,
  neverWrites: true,
  details:
    'Each file is one YAML handoff (references/handoff-schema.md). Give all that will run together,\nso that two writers of one path are caught. Nothing is spawned.',
  example: 'handoff review.yaml tests.yaml',
  async run(call) {
    const place = call.place();
    const faults: Finding[] = [];
    const files = new Set(call.args.positionals.map((file) => withDiskCase(resolveUserPath(process.cwd(), file))));
    const handoffs = [...files].flatMap((file) => attempt(faults, () => readHandoff(file)) ?? []);
    const loaded = loadConfig(place, await call.codex());
    const plan = planSpawns(handoffs, loaded);
    const calls = hasErrors(faults) ? [] : plan.calls;
    return {
      findings: [...faults, ...plan.findings],
      fields: { toolSet: loaded.tools.set, calls },
      lines: describe(calls, loaded.tools),
      findingsToStderr: true,
    };
  },
};
