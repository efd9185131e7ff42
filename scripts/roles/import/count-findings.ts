import type { Finding } from '../../findings/findings.ts';

/** These say the same of most agents of a collection. */
const COUNTED_CODES = ['not-carried-over', 'made-read-only', 'description-read', 'ignored-key'];

/** Its own file and line are those of the first place. */
interface CountedFinding extends Finding {
  count: number;
  places: Pick<Finding, 'file' | 'line' | 'role'>[];
}

/** One finding for each kind of thing that does not carry over, however many roles have it. */
export function countFindings(findings: readonly Finding[]): Finding[] {
  const kinds = new Map<string, CountedFinding>();
  const others: Finding[] = [];
  for (const finding of findings) {
    const { code, message, file, line, role } = finding;
    if (!COUNTED_CODES.includes(code)) {
      others.push(finding);
      continue;
    }
    const kind = kinds.get(message) ?? { ...finding, count: 0, places: [] };
    kind.count = kind.places.push({ file, line, role });
    if (kind.count > 1) kind.message = `${message} This applies to ${kind.count} roles.`;
    kinds.set(message, kind);
  }
  return [...kinds.values(), ...others];
}
