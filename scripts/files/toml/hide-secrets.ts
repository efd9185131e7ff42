import { attempt } from '../../findings/findings.ts';
import { HIDDEN, plainProseOf } from '../../findings/secrets.ts';
import { splitBom } from '../text.ts';
import { mapSource, type Assignment } from './locations.ts';
import { stringsAndComments } from './scan.ts';

/** Any other key may hold a secret under a name that nobody foresaw, so only these show their text. */
const PLAIN_KEY =
  /^(name|description|developer_instructions|nickname_candidates|config_file|model(_reasoning_\w+|_verbosity)?|personality|service_tier|sandbox_mode|web_search|approval_policy|writable_roots|trust_level|reasoning_effort)$/;
const SECRET_TABLE = /^(env|set|query_params|\w*headers)$/;

interface Replacement {
  start: number;
  end: number;
  shown: string;
}

function valueReplacements({ path, node: { value } }: Assignment): Replacement[] {
  const isSwitch = value.type === 'TOMLValue' && value.kind === 'boolean';
  const isNumber = value.type === 'TOMLValue' && value.kind !== 'string';
  const plain = (isNumber || PLAIN_KEY.test(path.at(-1) ?? '')) && !path.some((key) => SECRET_TABLE.test(key));
  if (isSwitch || plain || value.type === 'TOMLInlineTable') return [];
  return [{ start: value.range[0], end: value.range[1], shown: `"${HIDDEN}"` }];
}

/** A setting that was commented out is as secret as a live one, and may go on in the comments right below it. */
function commentReplacements(text: string): Replacement[] {
  const replacements: Replacement[] = [];
  for (const { kind, start, end } of stringsAndComments(text)) {
    if (kind !== 'comment') continue;
    const comment = text.slice(start, end);
    const above = replacements.at(-1);
    const goesOn = above && start - above.end < 80 && /^\r?\n[ \t]*$/.test(text.slice(above.end, start));
    const prose = plainProseOf(comment);
    const shown = goesOn && !prose.endsWith(' =') ? '#' : prose;
    if (goesOn || prose !== comment || /[=:]$/.test(comment))
      replacements.push({ start, end, shown: `${shown.trimEnd()} ${HIDDEN}` });
  }
  return replacements;
}

/** The same TOML with every value that may be a secret hidden, for showing to a person or a model. */
export function hideSecrets(toml: string): string {
  const [, text] = splitBom(toml);
  const map = attempt([], () => mapSource(text, ''));
  if (!map) return text.replace(/^(?!\s*\[[\w.-]+\]\s*$)([\w. -]+=(?= *["'[{]))?.+$/gm, `$1${HIDDEN}`);
  const replacements = [...map.assignments.flatMap(valueReplacements), ...commentReplacements(text)];
  let result = '';
  let done = 0;
  for (const { start, end, shown } of replacements.sort((left, right) => left.start - right.start)) {
    if (start < done) continue;
    result += text.slice(done, start) + shown;
    done = end;
  }
  return result + text.slice(done);
}
