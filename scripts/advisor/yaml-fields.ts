// Reads a flat YAML mapping of texts and lists, and refuses what YAML would misread without a word.
import { isAlias, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseDocument, type YAMLError } from 'yaml';
import { LIMITS } from '../files/limits.ts';
import { lineAt, readText } from '../files/text.ts';
import { error, Refusal, refuse, type Finding } from '../findings/findings.ts';
import { hasOddSpace, withoutCodeFence, withPlainSpaces } from './pasted-yaml.ts';
import { unwrap } from './words.ts';

const MAX_CHARACTERS = 256 * 1024;
const MAX_ALIASES = 100;
const QUOTE_HINT = "Put the text in single quotes ('…'), or below a `|`.";

export interface Field {
  key: string;
  line: number;
  /** One text counts as a list of one. Undefined where the value has a fault, which is in the findings. */
  items?: string[];
}

function refuseSize(message: string, file: string): never {
  return refuse('limit-exceeded', message, { file, hint: 'Name long material in `relevant_paths`; do not paste it.' });
}

function checkSize(text: string, file: string): void {
  const tooMuch = (message: string): never => refuseSize(message, file);
  if (text.length > MAX_CHARACTERS) tooMuch(`A handoff may have ${MAX_CHARACTERS} characters at most.`);
  let [depth, indicators, aliases] = [0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    // Each of `- - -` on one line opens a level too.
    if (token === '-' || token === '?') indicators += 1;
    if (token === '\n') indicators = 0;
    if (token.startsWith('*')) aliases += 1;
    if (aliases > MAX_ALIASES) tooMuch(`A handoff may have ${MAX_ALIASES} aliases (a leading \`*\`) at most.`);
    if (token === '[' || token === '{') depth += 1;
    if (token === ']' || token === '}') depth -= 1;
    if (depth + indicators > LIMITS.nesting) tooMuch(`Values are nested more than ${LIMITS.nesting} deep.`);
  }
}

function syntaxHint({ code }: YAMLError, line: string): string {
  if (code === 'MULTIPLE_DOCS') return 'Give each handoff a file of its own.';
  if (code === 'DUPLICATE_KEY') return 'This field appears twice. Merge the two.';
  if (/^\s*\w+：/.test(line)) return 'This line has a full-width colon. Use `: `.';
  if (/^ *\t/.test(line)) return 'Indent with plain spaces.';
  if (hasOddSpace(line)) return 'This line has a no-break, wide or zero-width space. Use plain spaces.';
  if (/[“”‘’]/.test(line)) return `Curly quotes do not quote in YAML. ${QUOTE_HINT}`;
  return `Fix that line. Text with \`: \` or a backslash in it, or a sign at its start, needs quoting. ${QUOTE_HINT}`;
}

/** A fence at the margin is no YAML, so it is the cause of whatever fault the parser met first. */
function refuseStrayFence(text: string, file: string): void {
  const offset = text.search(/^(```|~~~)/m);
  if (offset === -1) return;
  refuse('invalid-yaml', 'This file has a code fence with other text, or another fence, outside it.', {
    file,
    line: lineAt(text, offset),
    hint: 'Keep only the YAML between the fences, and give each handoff a file of its own.',
  });
}

function readYamlText(file: string): string {
  const unfenced = withoutCodeFence(readText(file).replaceAll('\r\n', '\n'), file);
  // Before each parse: spaces made plain can open levels that were not there.
  checkSize(unfenced, file);
  const text = withPlainSpaces(unfenced);
  if (text !== unfenced) checkSize(text, file);
  return text;
}

export function readFields(file: string, findings: Finding[]): Field[] {
  const text = readYamlText(file);
  const lineCounter = new LineCounter();
  // In the failsafe schema every value is text, so `1.10` and `no` stay as they were typed.
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const lineOf = (node: unknown): number => lineCounter.linePos(isNode(node) ? (node.range?.[0] ?? 0) : 0).line;
  const [fault] = [...document.errors, ...document.warnings];
  if (fault || !isMap(document.contents)) refuseStrayFence(text, file);
  if (fault) {
    const { line } = lineCounter.linePos(fault.pos[0]);
    const cause = fault.code === 'MULTIPLE_DOCS' ? 'the file has several documents' : fault.message;
    const hint = syntaxHint(fault, text.split('\n')[line - 1] ?? '');
    throw new Refusal([error('invalid-yaml', `Invalid YAML at line ${line}: ${cause}.`, { file, line, hint })]);
  }
  if (!isMap(document.contents)) {
    const hint = 'Write `goal: …` and the other fields of references/handoff-schema.md, one to a line.';
    return refuse('invalid-handoff', 'This is not a YAML mapping of fields.', { file, line: 1, hint });
  }

  let expandedLength = text.length;
  const resolve = (node: unknown): unknown => {
    const target = isAlias(node) ? node.resolve(document) : undefined;
    if (!target?.range) return node;
    expandedLength += target.range[1] - target.range[0];
    if (expandedLength > MAX_CHARACTERS) {
      refuseSize(`A handoff may have ${MAX_CHARACTERS} characters at most, with each alias written out.`, file);
    }
    return target;
  };
  const itemText = (key: string, node: unknown): string | undefined => {
    const misread = (why: string, hint = QUOTE_HINT): undefined =>
      void findings.push(error('invalid-handoff', `In \`${key}\`, ${why}.`, { file, line: lineOf(node), hint }));
    if (node === null) return '';
    if (isAlias(node)) return misread('YAML reads a leading `*` as an alias');
    if (!isScalar(node)) return misread('YAML reads an item as a nested mapping or list, not as text');
    if (node.anchor && !text.includes(`*${node.anchor}`))
      return misread('YAML drops a first word that starts with `&`');
    const value = String(node.value ?? '').trim();
    if (node.type !== 'PLAIN') return value;
    if (/^[ \t]+#[^\s#]/.test(text.slice(node.range?.[1]))) return misread('YAML drops the text from ` #` on');
    if (/^-[\u200b\u2060\ufeff]|^[\u200b\u2060\ufeff]+ *- /.test(value))
      return misread('a zero-width space stands beside a dash', 'Delete it.');
    if (/^“[^”]*$|^‘[^’]*$/.test(value)) return misread('a curly quote opens and does not close');
    if (/^(~|null)$/i.test(value)) return '';
    return /^[“‘]/.test(value) ? unwrap(value) : value;
  };
  return document.contents.items.map((pair) => {
    const key = String(pair.key).trim();
    const value = resolve(pair.value);
    const items = (isSeq(value) ? value.items : [value]).map((item) => itemText(key, resolve(item)));
    const sound = items.every((item) => item !== undefined);
    return { key, line: lineOf(pair.key), items: sound ? items.filter(Boolean) : undefined };
  });
}
