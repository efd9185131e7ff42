import { attempt } from '../../findings/findings.ts';
import { HIDDEN } from '../../findings/secrets.ts';
import { splitBom } from '../text.ts';
import { mapSource } from './locations.ts';

/** Any other key may hold a secret under a name that nobody foresaw, so only these show their text. */
const PLAIN_KEY =
  /^(name|description|developer_instructions|nickname_candidates|config_file|model(_reasoning_\w+|_verbosity)?|personality|service_tier|sandbox_mode|web_search|approval_policy|writable_roots|trust_level|reasoning_effort)$/;
const SECRET_TABLE = /^(env|set|query_params|\w*headers)$/;

/** The same TOML with every value that may be a secret hidden, for showing to a person or a model. */
export function hideSecrets(toml: string): string {
  const [, text] = splitBom(toml);
  const map = attempt([], () => mapSource(text, ''));
  if (!map) return text.replace(/^(?!\s*\[[\w.-]+\]\s*$)([\w. -]+=)?.+$/gm, `$1${HIDDEN}`);
  let shown = '';
  let done = 0;
  for (const { path, node } of map.assignments) {
    const { value } = node;
    const isSwitch = value.type === 'TOMLValue' && value.kind === 'boolean';
    const isNumber = value.type === 'TOMLValue' && value.kind !== 'string';
    const plain = (isNumber || PLAIN_KEY.test(path.at(-1) ?? '')) && !path.some((key) => SECRET_TABLE.test(key));
    if (isSwitch || plain || value.type === 'TOMLInlineTable' || value.range[0] < done) continue;
    shown += `${text.slice(done, value.range[0])}"${HIDDEN}"`;
    done = value.range[1];
  }
  // A key that was commented out is as secret as a live one.
  return (shown + text.slice(done)).replace(
    /(#.*?(?:key|token|secret|password|authorization)\w*"?\s*[=:]).*/gi,
    `$1 ${HIDDEN}`,
  );
}
