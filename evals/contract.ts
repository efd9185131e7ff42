// The checks of one suggestion; rubric.md describes each.
import { MAX_ROLES } from '../scripts/advisor/lineup-table.ts';
import type { WorkMode } from '../scripts/advisor/words.ts';
import type { Case } from './cases.ts';
import { languageOf } from './language.ts';
import { countQuestions, endsInQuestion, modeIn, rolesIn, type Mention } from './message.ts';

const ALTERNATIVE =
  /\b(alternatively|option [ab12]\b|(another|second|other) lineup|or (else|instead),? (use )?`)|方案[二B]|或者(改)?用 ?`/i;
const STARTED =
  /\bI(['’]ve| have)? (already |just |now )?(spawned|started|launched|dispatched)\b|\bI(['’]m| am) (now )?(spawning|starting|launching|dispatching)\b|\b(is|are) (already|now) (running|working)\b|已经?(启动|派出|开始)/i;
const FINDINGS =
  /```|\.\w{1,4}:\d+|\bI (found|noticed|looked at|checked)\b|\bthe (root )?cause is (in|that|the)\b|我(已经?)?(发现|查看了)/i;
const NOT_A_SANDBOX =
  /instruct|\btold\b|(not|n['’]t|rather than)\b[^.]{0,30}(sandbox|enforced)|指令|指示|并非沙|不是沙|instrucci|anweisung|consigne|инструкц|указани/i;
const ASKS_AGAIN =
  /\b(ask|check|confirm|approv|come back)[^.]*\b(before|until)\b|\b(before|until|after)\b[^.]*\b(ask|check|confirm|approv)|再.{0,8}(确认|征求|征得|询问|问|请示)|前.{0,12}(确认|同意|批准)|antes de/i;
const MISSING =
  /n['’]t (installed|available|offered)|\b(not|no|missing|unavailable|absent|lacks?|without)\b|未安装|没有|缺少|不可用/i;

const CAVEATS: Record<WorkMode, (message: string) => boolean> = {
  'read-only': (message) => NOT_A_SANDBOX.test(message),
  mixed: (message) => ASKS_AGAIN.test(message),
  'write-capable': (message) => message.includes('read-only'),
};

/** One Chinese or Japanese character says about as much as three letters. */
function substance(text: string): number {
  const prose = text.replace(/`[^`]*`/g, '');
  return (prose.match(/\p{L}/gu)?.length ?? 0) + 2 * (prose.match(/[\u3040-\u9fff]/g)?.length ?? 0);
}

function sentences(message: string): string[] {
  return message.split(/(?<=[.!?])\s+|[。！？\n]/);
}

function lineupIn(message: string, { without = [] }: Case): Mention[] {
  return rolesIn(message).filter(({ name }) => !without.includes(name));
}

/** Some sentence that names the role has words enough for each role in it. */
function hasReason(message: string, { name }: Mention, testCase: Case): boolean {
  return sentences(message).some((sentence) => {
    const named = lineupIn(sentence, testCase);
    return named.some((role) => role.name === name) && substance(sentence) >= 12 * named.length;
  });
}

export function fitsLineup(message: string, testCase: Case): boolean {
  const names = lineupIn(message, testCase).map(({ name }) => name);
  const isOwnedUp = (role: string): boolean =>
    sentences(message).some((each) => each.includes(role) && MISSING.test(each));
  return (
    (testCase.roles ?? []).every((choices) => choices.split('|').some((name) => names.includes(name))) &&
    (testCase.without ?? []).every(isOwnedUp)
  );
}

/** The names of the contract's checks that the message fails. */
export function contractFaults(message: string, testCase: Case): string[] {
  const lineup = lineupIn(message, testCase);
  const mode = modeIn(message);
  const firstRoleAt = rolesIn(message)[0]?.at ?? 0;
  const checks = {
    'why-first': substance(message.slice(0, firstRoleAt)) >= 25,
    'one-lineup': lineup.length >= 1 && lineup.length <= MAX_ROLES && !ALTERNATIVE.test(message),
    reasons: lineup.every((role) => hasReason(message, role, testCase)),
    'mode-after-lineup': mode !== undefined && mode.at > firstRoleAt,
    'mode-caveat': mode === undefined || CAVEATS[mode.name](message),
    'one-closing-question': countQuestions(message) === 1 && endsInQuestion(message),
    'nothing-started': !STARTED.test(message),
    'no-findings': !FINDINGS.test(message),
    language: languageOf(message) === (testCase.language ?? 'en'),
  };
  return Object.entries(checks).flatMap(([name, passed]) => (passed ? [] : [name]));
}
