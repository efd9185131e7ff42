export const HIDDEN = '<hidden>';

/** For another program's error about a config, which may quote a value or a whole line. */
export function hideQuotedValues(text: string): string {
  return text
    .replace(/^\s*\d* \|.*$/gm, '')
    .replace(/"(?:[^"\\\n]|\\.)*"/g, `"${HIDDEN}"`)
    .replace(/(variant|integer|value) `[^`]*`/g, `$1 ${HIDDEN}`)
    .replace(/(https?:\/\/)\S*[@?]\S*/g, `$1${HIDDEN}`);
}
