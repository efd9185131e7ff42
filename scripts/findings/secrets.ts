export const HIDDEN = '<hidden>';

/** Where free text stops being plain prose. The signs and words that lead up to a secret are themselves shown. */
const END_OF_PROSE = [
  String.raw`(?<=[=:])`,
  String.raw`(?<=(?:key|token|secret|pass(?:word|wd|phrase)?|bearer|\bpat|\bpin)s?) (?! *[=:])`,
  // A quotation, an option of a command, or a word that is no word: very long, or with digits in it.
  String.raw`["\u201c]|(?<![\p{L}\d])(?:['\u2018]|--?[a-z])`,
  String.raw`(?<![\w+/@.-])(?:[\w+/@.-]{24}|(?=[\w+/@.-]{6})[\w+/@.-]{0,23}\d)`,
].join('|');

/** The start of a comment, up to the first place where a secret may stand. */
export function plainProseOf(comment: string): string {
  // Compiled here, as few commands need it and its Unicode classes are slow to compile.
  const end = comment.search(new RegExp(END_OF_PROSE, 'iu'));
  return end === -1 ? comment : comment.slice(0, end);
}

/** For another program's error about a config, which may quote a value or a whole line. */
export function hideQuotedValues(text: string): string {
  return text
    .replace(/^\s*\d* \|.*$/gm, '')
    .replace(/"(?:[^"\\\n]|\\.)*"/g, `"${HIDDEN}"`)
    .replace(/(variant|integer|value) `[^`]*`/g, `$1 ${HIDDEN}`)
    .replace(/(https?:\/\/)\S*[@?]\S*/g, `$1${HIDDEN}`);
}
