import { distance } from 'fastest-levenshtein';

function fold(word: string): string {
  return word.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** The candidates that `word` is most likely a typo for: all equally close, none if nothing is close. */
export function nearMisses(word: string, candidates: readonly string[]): string[] {
  const folded = fold(word);
  const distances = candidates.map((candidate) => distance(folded, fold(candidate)));
  const least = Math.min(...distances);
  const allowed = folded.length < 4 ? 1 : folded.length < 16 ? 2 : 3;
  if (least <= allowed) return candidates.filter((_, index) => distances[index] === least);
  return folded.length < 5 ? [] : candidates.filter((candidate) => fold(candidate).endsWith(folded));
}

/** "Did you mean …? " or nothing, to put in front of a hint. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  const matches = nearMisses(word, candidates).slice(0, 3);
  return matches.length > 0 ? `Did you mean ${matches.map((match) => `\`${match}\``).join(' or ')}? ` : '';
}
