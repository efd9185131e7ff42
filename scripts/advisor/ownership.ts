// Checks that each file has one writer.
import { projectRoot } from '../codex/paths.ts';
import { isInside } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { error, info, refuse, warning, type Finding } from '../findings/findings.ts';
import type { Handoff } from './handoff.ts';
import { claimsOf, overlap, type Claim } from './overlap.ts';

const MAX_PATHS = 2_000;

interface Writer {
  handoff: Handoff;
  claims: (Claim & { path: string })[];
}

function locationOf({ handoff }: Writer): { file: string; line?: number } {
  return { file: handoff.file, line: handoff.lines.relevant_paths };
}

function pathFindings(writer: Writer, root: string): Finding[] {
  return writer.claims.flatMap(({ path, base }) => {
    if (!isInside(root, base)) {
      const hint = 'Check that the user approved writing there.';
      return warning('path-outside-project', `${path} leads outside the project.`, { ...locationOf(writer), hint });
    }
    const hint = 'That is right for a new file. A typo in the name would hide an overlap.';
    return statOrNothing(base) ? [] : info('new-path', `${path} does not exist yet.`, { ...locationOf(writer), hint });
  });
}

function clash(writer: Writer, earlier: Writer): Finding[] {
  for (const claim of writer.claims) {
    const other = earlier.claims.find((each) => overlap(claim, each));
    if (!other) continue;
    const message = `Two writers overlap: ${claim.path} here, and ${other.path} in ${earlier.handoff.file}.`;
    const hint = 'Give the shared files to one of them, or run the second after the first has finished.';
    return [error('overlapping-writers', message, { ...locationOf(writer), hint })];
  }
  return [];
}

/** A `mixed` handoff counts as a writer, since it is meant to become one. */
export function ownershipFindings(handoffs: readonly Handoff[], cwd: string): Finding[] {
  const writing = handoffs.filter(({ writePolicy }) => writePolicy !== 'read-only');
  let count = 0;
  const counted = (claims: Claim[]): Claim[] => {
    count += claims.length;
    if (count <= MAX_PATHS) return claims;
    const hint = 'Name folders, not their files.';
    return refuse('limit-exceeded', `Writers may name ${MAX_PATHS} paths at most.`, { hint });
  };
  const writers = writing.map((handoff) => ({
    handoff,
    claims: handoff.relevantPaths.flatMap((path) => counted(claimsOf(cwd, path)).map((claim) => ({ ...claim, path }))),
  }));
  const root = projectRoot(cwd);
  return writers.flatMap((writer, index) => [
    ...pathFindings(writer, root),
    ...writers.slice(0, index).flatMap((earlier) => clash(writer, earlier)),
  ]);
}
