export const LANGUAGES = ['en', 'zh', 'ja', 'ru', 'es', 'de', 'fr'] as const;
export type Language = (typeof LANGUAGES)[number];

const COMMON_WORDS: [Language, string[]][] = [
  ['en', ['the', 'and', 'to', 'would', 'for', 'is', 'what', 'you', 'shall', 'which']],
  ['es', ['el', 'los', 'las', 'y', 'para', 'con', 'por', 'una', 'modo', 'qué']],
  ['de', ['der', 'die', 'das', 'und', 'ich', 'für', 'ist', 'nicht', 'soll', 'würde']],
  ['fr', ['le', 'les', 'et', 'pour', 'je', 'est', 'une', 'des', 'pas', 'tu', 'vous', 'quoi']],
];

/** Good enough for a few sentences in one of the cases' languages. */
export function languageOf(message: string): Language {
  const prose = message.replace(/`[^`]*`/g, ' ').toLowerCase();
  const isWrittenIn = (script: RegExp): boolean => (prose.match(script)?.length ?? 0) > prose.length / 8;
  if (isWrittenIn(/[\p{Script=Hiragana}\p{Script=Katakana}]/gu)) return 'ja';
  if (isWrittenIn(/\p{Script=Han}/gu)) return 'zh';
  if (isWrittenIn(/\p{Script=Cyrillic}/gu)) return 'ru';
  const words = prose.match(/[\p{L}\d]+/gu) ?? [];
  const hits = (common: string[]): number => words.filter((word) => common.includes(word)).length;
  return COMMON_WORDS.reduce((best, each) => (hits(each[1]) > hits(best[1]) ? each : best))[0];
}
