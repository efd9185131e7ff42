import type { Codex } from '../../codex/binary/installation.ts';
import type { Place } from '../../codex/paths.ts';
import { loadSetup, type Setup } from '../../codex/loader/load-config.ts';
import { Draft, type Plan } from '../../files/change/draft.ts';
import { asWarning, attempt, info, type Finding } from '../../findings/findings.ts';
import { MEND_FINDERS, type Mend } from './fix-rules.ts';

export interface FixPlan extends Plan {
  /** The disk with the mends made. */
  draft: Draft;
}

export function canMend(setup: Setup, draft: Draft): boolean {
  return MEND_FINDERS.some((find) => find(setup, draft).length > 0);
}

/** A role counts as mended only if it now works. */
function claim({ summary, file, line, roleFile }: Mend, after: Setup): Finding {
  const users = after.roles.filter((role) => roleFile !== undefined && role.file === roleFile);
  const working = users.find(({ status }) => status === 'ok');
  const detail = { file, line, role: (working ?? users[0])?.name };
  return (roleFile === undefined ? after.starts : working)
    ? info('mended', summary, detail)
    : info('partly-mended', summary, { ...detail, hint: 'That was not enough: see the other findings.' });
}

/** `projectBoundary` is where the mends of a project's files must stay. */
export function planFix(place: Place, codex: Codex, projectBoundary: string | undefined): FixPlan {
  const draft = new Draft();
  const made: Mend[] = [];
  const refusals: Finding[] = [];
  let setup = loadSetup(place, codex, draft);
  for (const find of MEND_FINDERS) {
    // Roles that share a file find the same mend.
    const mends = new Map(find(setup, draft).map((mend) => [`${mend.file}:${mend.line} ${mend.summary}`, mend]));
    for (const mend of mends.values()) {
      draft.confineTo(mend.layer.scope === 'project' ? projectBoundary : undefined);
      attempt(refusals, () => {
        mend.apply();
        made.push(mend);
      });
    }
    if (mends.size > 0) setup = loadSetup(place, codex, draft);
  }
  const skipped = refusals.map(asWarning);
  return { ...draft.plan([...made.map((mend) => claim(mend, setup)), ...skipped]), draft };
}
