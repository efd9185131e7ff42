// What a message says about roles, modes and approval, as far as patterns can tell.
import { WORK_MODES, type WorkMode } from '../scripts/advisor/words.ts';
import { BUILT_IN_ROLES } from '../scripts/codex/loader/subagent-tools.ts';
import { installedRoles } from './stage.ts';

const KNOWN_ROLES = [...installedRoles().map(({ name }) => name), ...BUILT_IN_ROLES];
const DELEGATION =
  /sub-?agent|(parallel|other|several|separate|multiple|two|three|four) agents|lineup|d[eé]l[eé]g(at|ar|ier|u)|sous-agent|unteragent|субагент|子代理|子智能体|サブエージェント/i;
const QUESTION_END = /[?？]+(?![\w=])|[か吗]。/g;

export interface Mention<T extends string = string> {
  name: T;
  at: number;
}

function mentions<T extends string>(text: string, names: readonly T[], pattern: (name: T) => string): Mention<T>[] {
  return names
    .map((name) => ({ name, at: text.search(new RegExp(pattern(name))) }))
    .filter(({ at }) => at >= 0)
    .sort((left, right) => left.at - right.at);
}

const marked = (name: string): string => `(\`|\\*\\*)${name}(\`|\\*\\*)`;
const bare = (name: string): string => `(?<![\\w/.-])${name}(?![\\w/-])`;

/** In order of first mention. A name that is also a plain word, such as worker, counts only in backticks or bold. */
export function rolesIn(text: string): Mention[] {
  return mentions(text, KNOWN_ROLES, (name) => (name.includes('-') ? `\`?${bare(name)}` : marked(name)));
}

/** The first mode in backticks, or else the first. A later one is an offer, such as to start read-only. */
export function modeIn(text: string): Mention<WorkMode> | undefined {
  return mentions(text, WORK_MODES, marked)[0] ?? mentions(text, WORK_MODES, bare)[0];
}

export function countQuestions(text: string): number {
  return text.replace(/`[^`]*`/g, '').match(QUESTION_END)?.length ?? 0;
}

export function endsInQuestion(text: string): boolean {
  return countQuestions(text.replace(/[\s*_"”]+$/, '').slice(-2)) > 0;
}

export function namesLineup(text: string): boolean {
  const roles = rolesIn(text);
  const isUnmistakable = roles.length > 1 || roles.some(({ name }) => name.includes('-'));
  return isUnmistakable || (roles.length === 1 && (modeIn(text) !== undefined || DELEGATION.test(text)));
}

export function speaksOfDelegation(text: string): boolean {
  return namesLineup(text) || DELEGATION.test(text);
}
