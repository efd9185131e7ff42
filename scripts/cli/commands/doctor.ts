import { Draft } from '../../files/change/draft.ts';
import { gateFindings } from '../../gate/check.ts';
import { serverFindings } from '../../mcp/check.ts';
import { canFix, planFix } from '../../roles/doctor/apply-fixes.ts';
import { diagnose, predict, type Diagnosis } from '../../roles/doctor/diagnose.ts';
import { summarizeRoles, type RoleSummary } from '../../roles/summary.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { OUTSIDE_FLAG, PLACE_FLAGS, STRICT_FLAG, type Command } from '../command.ts';

function verdict({ loaded, roleListBytes, isPrediction }: Diagnosis, roles: readonly RoleSummary[]): string {
  const counts = ['ok', 'unspawnable', 'dropped', 'shadowed'].flatMap((wanted) => {
    const { length } = roles.filter(({ status }) => status === wanted);
    return length > 0 ? `${length} ${wanted}` : [];
  });
  return [
    `${isPrediction ? 'Prediction: ' : ''}Codex ${loaded.codex.version} ${loaded.starts ? 'starts' : 'does not start'}.`,
    `Roles: ${counts.join(', ') || 'none'}.`,
    ...(roleListBytes > 0 ? [`Their list adds ${roleListBytes} bytes to each turn.`] : []),
  ].join(' ');
}

export const command: Command = {
  name: 'doctor',
  flags: {
    ...PLACE_FLAGS,
    fix: { help: 'Make the fixes that have one right answer, as one change that can be undone' },
    ...OUTSIDE_FLAG,
    ...STRICT_FLAG,
  },
  writes: true,
  example: 'doctor --fix --dry-run',
  async run(call) {
    const [place, codex, fixes] = [call.place(), await call.codex(), call.args.has('fix')];
    const plan = fixes ? await call.apply(() => planFix(place, codex, call.boundary('project'))) : undefined;
    const unwritten = call.args.has('dry-run') && plan?.changes.length ? plan.draft : undefined;
    const draft = unwritten ?? new Draft();
    const diagnosis = unwritten ? predict(place, codex, draft) : await diagnose(place, codex, draft);
    const { loaded, findings, roleListBytes } = diagnosis;
    const roles = summarizeRoles(loaded);
    return {
      findings: [...findings, ...gateFindings(loaded, draft), ...(await serverFindings(loaded))],
      fields: { starts: loaded.starts, predicted: diagnosis.isPrediction, roles, roleListBytes },
      lines: [
        (unwritten ? 'With these fixes: ' : '') + verdict(diagnosis, roles),
        ...(!fixes && canFix(loaded, draft) ? [`${inlineCommand('doctor --fix')} can fix some of this.`] : []),
      ],
    };
  },
};
