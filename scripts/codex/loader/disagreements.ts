// Where Codex's own answer differs from our prediction. Codex wins, and these findings say so.
import { warning, type Finding } from '../../findings/findings.ts';
import { projectLayers } from './layers.ts';
import type { LoadedConfig } from './load-config.ts';
import { locationOfRole, type Role } from './role-discovery.ts';

const HINT = 'This goes by Codex. Commands that do not ask it, such as `list`, may show the prediction.';

function startDisagreements(predicted: LoadedConfig, judged: LoadedConfig): Finding[] {
  if (!judged.starts) return [];
  return predicted.fatal.map(({ message, file, line }) =>
    warning('disagreement', `Codex ${judged.codex.version} starts, though rolecast expected: ${message}`, {
      file,
      line,
      hint: HINT,
    }),
  );
}

function trustDisagreements(predicted: LoadedConfig, judged: LoadedConfig): Finding[] {
  const readBy = ({ layers }: LoadedConfig): string[] =>
    projectLayers(layers)
      .filter(({ trusted }) => trusted)
      .map(({ folder }) => folder);
  const [ours, theirs] = [readBy(predicted), readBy(judged)];
  const finding = (file: string, verb: string): Finding =>
    warning('disagreement', `Codex ${verb} this project's settings, though rolecast expected otherwise.`, {
      file,
      line: 1,
      hint: HINT,
    });
  return [
    ...theirs.filter((folder) => !ours.includes(folder)).map((folder) => finding(folder, 'reads')),
    ...ours.filter((folder) => !theirs.includes(folder)).map((folder) => finding(folder, 'skips')),
  ];
}

function roleDisagreements(predicted: LoadedConfig, judged: LoadedConfig): Finding[] {
  const keyOf = ({ layer, file, declaredAs }: Role): string => [layer.config.file, file, declaredAs].join('\0');
  const expected = new Map(predicted.roles.map((role) => [keyOf(role), role.status]));
  return judged.roles
    .filter((role) => (expected.get(keyOf(role)) ?? role.status) !== role.status)
    .map((role) =>
      warning(
        'disagreement',
        `By Codex's answer this role is ${role.status}; rolecast expected ${expected.get(keyOf(role))}.`,
        {
          ...locationOfRole(role),
          role: role.name,
          hint: HINT,
        },
      ),
    );
}

/** The first kind that is found, as it brings the later ones with it. */
export function disagreements(predicted: LoadedConfig, judged: LoadedConfig): Finding[] {
  if (!predicted.starts || !judged.starts) return startDisagreements(predicted, judged);
  const ofTrust = trustDisagreements(predicted, judged);
  return ofTrust.length > 0 ? ofTrust : roleDisagreements(predicted, judged);
}
