// Takes off what a chat window or a web page adds to YAML that is copied from it. Every line keeps its number.
import { parseDocument, visit } from 'yaml';
import { refuse } from '../findings/findings.ts';

/** Spaces that look plain, and that YAML reads as letters. */
const ODD_SPACES = '\\u00a0\\u2000-\\u200a\\u202f\\u205f\\u3000';
const ODD_SPACE = new RegExp(`[${ODD_SPACES}]`, 'g');
const SPACE = `[ ${ODD_SPACES}]`;
/** Where a space is syntax: after a field's name, in the indent and after a dash, and around brackets and quotes. */
const SYNTAX_SPACES = new RegExp(
  `^[\\w-]+${SPACE}*:${SPACE}+|^(?:-?${SPACE})+|[,[]${SPACE}+(?=["'])|(?<=["'\\]|>+-])${SPACE}+(?=$|[,\\]#])`,
  'gm',
);

/** A handoff may be one fenced block of Markdown, with nothing around it. */
export function withoutCodeFence(text: string, file: string): string {
  const lines = text.split('\n');
  const first = lines.findIndex((line) => line.trim() !== '');
  const last = lines.findLastIndex((line) => line.trim() !== '');
  const fence = /^\s*(`{3,}|~{3,})/.exec(lines[first] ?? '')?.[1];
  if (!fence) return text;
  const closing = lines[last]?.trim() ?? '';
  if (last === first || !closing.startsWith(fence) || !/^(`+|~+)$/.test(closing)) {
    refuse('invalid-yaml', 'A code fence opens here, and the last line does not close it.', {
      file,
      line: first + 1,
      hint: 'Check that the handoff is whole, and keep only the YAML between the fences.',
    });
  }
  return lines.with(first, '').with(last, '').join('\n');
}

/** Makes odd spaces plain where they stand for syntax. Inside a text they stay as typed. */
export function withPlainSpaces(text: string): string {
  if (text.search(ODD_SPACE) === -1) return text;
  const isText = new Uint8Array(text.length);
  visit(parseDocument(text, { schema: 'failsafe', uniqueKeys: false }), {
    Scalar(_, { type, range }) {
      if (!range || type === 'PLAIN') return;
      // The line of a `|` is syntax; its text starts below.
      isText.fill(1, type?.startsWith('BLOCK') ? text.indexOf('\n', range[0]) : range[0], range[1]);
    },
  });
  return text.replace(SYNTAX_SPACES, (spaces, start: number) =>
    spaces.replace(ODD_SPACE, (space, offset: number) => (isText[start + offset] ? space : ' ')),
  );
}

export function hasOddSpace(line: string): boolean {
  return line.search(ODD_SPACE) !== -1 || /[\u200b\u2060\ufeff]/.test(line);
}
