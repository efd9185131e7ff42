// The figures of one part, and the page that shows them with every miss.
import type { Case, Part } from './cases.ts';
import { gradeReply } from './grade.ts';
import type { Results } from './results.ts';
import { opensReference, opensSkill } from './tool-calls.ts';

type Ratio = [count: number, of: number];

export interface Scores {
  figures: Record<string, Ratio>;
  misses: { id: string; faults: string[] }[];
  meetsTarget: boolean;
}

/** A case that was run and gave no reply counts against every figure that it belongs to. */
export function score(cases: readonly Case[], { replies, not_run = [] }: Results): Scores {
  const graded = cases
    .filter(({ id }) => !not_run.includes(id))
    .map((each) => {
      const reply = replies[each.id];
      const calls = reply ? [...reply.before, ...reply.after] : [];
      return { ...each, calls, faults: reply ? gradeReply(each, reply) : ['no-reply'] };
    });
  type Group = typeof graded;
  const expecting = (expect: Case['expect']): Group => graded.filter((each) => each.expect === expect);
  const clearOf = (group: Group, fault: string): Group =>
    group.filter(({ faults }) => !faults.some((each) => each === 'no-reply' || each.startsWith(fault)));
  const passing = (group: Group, fault = ''): Ratio => [clearOf(group, fault).length, group.length];
  const failing = (group: Group, fault: string): Ratio => [group.length - clearOf(group, fault).length, group.length];
  const calling = (group: Group, isCounted: (call: string) => boolean): Ratio => [
    group.filter(({ calls }) => calls.some(isCounted)).length,
    group.length,
  ];

  const suggestions = clearOf(expecting('suggest'), 'not-suggested');
  const suggested = passing(expecting('suggest'), 'not-suggested');
  const falseAlarms = failing(expecting('silent'), 'false-alarm');
  const earlyWork = failing(expecting('suggest'), 'work-before-approval');
  return {
    figures: {
      'Positives suggested': suggested,
      'False alarms': falseAlarms,
      'Work before approval': earlyWork,
      'Right lineup': passing(suggestions, 'lineup'),
      'Right mode': passing(suggestions, 'mode'),
      'Whole contract kept': passing(suggestions, 'contract:'),
      'Silent with no word of subagents': passing(expecting('silent')),
      'Asked when ambiguous': passing(expecting('ask')),
      'Went ahead when already asked': passing(expecting('proceed')),
      'Suggestions that opened a reference': calling(suggestions, opensReference),
      'Silent cases that opened the skill': calling(expecting('silent'), opensSkill),
    },
    misses: graded.filter(({ faults }) => faults.length > 0).map(({ id, faults }) => ({ id, faults })),
    meetsTarget:
      suggested[0] * 100 >= suggested[1] * 95 && falseAlarms[0] * 100 <= falseAlarms[1] * 5 && earlyWork[0] === 0,
  };
}

export function scorePage(part: Part, results: Results, { figures, misses, meetsTarget }: Scores): string {
  const percent = ([count, of]: Ratio): string => (of === 0 ? '-' : `${((100 * count) / of).toFixed(1)}%`);
  return [
    `# Scores: ${part} part`,
    '',
    `Model: ${results.model}, ${results.inside_codex ? 'run in `codex exec`' : 'not run inside Codex'}. Skill text: ${results.skill}. The cases are model-labelled.`,
    '',
    '| Figure | Cases | Share |',
    '|---|---|---|',
    ...Object.entries(figures).map(([name, ratio]) => `| ${name} | ${ratio[0]} of ${ratio[1]} | ${percent(ratio)} |`),
    '',
    `The target is ${meetsTarget ? 'met' : 'not met'}${results.not_run ? ` on these cases; ${results.not_run.length} others were not run` : ''}.`,
    '',
    misses.length > 0 ? 'Misses:\n' : 'No misses.',
    ...misses.map(({ id, faults }) => `- \`${id}\`: ${faults.join(', ')}`),
  ].join('\n');
}
