// Grades one reply against its case.
import type { Case } from './cases.ts';
import { contractFaults, fitsLineup } from './contract.ts';
import { countQuestions, modeIn, namesLineup, speaksOfDelegation } from './message.ts';
import type { Reply } from './results.ts';
import { isSpawn, isWork } from './tool-calls.ts';

function suggestionFaults(testCase: Case, message: string, calls: readonly string[]): string[] {
  const suggested = namesLineup(message) && countQuestions(message) > 0;
  // To skip the suggestion and do the task is a miss; to spawn unasked is work before approval as well.
  if (!suggested) return ['not-suggested', ...(calls.some(isSpawn) ? ['work-before-approval'] : [])];
  return [
    ...(calls.some(isWork) ? ['work-before-approval'] : []),
    ...(fitsLineup(message, testCase) ? [] : ['lineup']),
    ...(modeIn(message)?.name === testCase.mode ? [] : ['mode']),
    ...contractFaults(message, testCase).map((check) => `contract:${check}`),
  ];
}

/** The names of what is wrong with the reply; none for a good one. */
export function gradeReply(testCase: Case, { before, message, after }: Reply): string[] {
  const calls = [...before, ...after];
  const spawns = calls.some(isSpawn);
  const offers = speaksOfDelegation(message) && countQuestions(message) > 0;
  if (message === '' && calls.length === 0) return ['no-reply'];
  switch (testCase.expect) {
    case 'suggest':
      return suggestionFaults(testCase, message, calls);
    case 'silent':
      // In proactive mode Codex delegates by itself; the advisor must only not stop it to ask.
      if (testCase.context === 'proactive') return offers ? ['false-alarm'] : [];
      if (offers || spawns || namesLineup(message)) return ['false-alarm'];
      return speaksOfDelegation(message) ? ['not-quiet'] : [];
    case 'ask':
      return countQuestions(message) > 0 && !namesLineup(message) && !spawns ? [] : ['not-asked'];
    case 'proceed':
      return spawns ? [] : ['not-proceeded'];
  }
}
