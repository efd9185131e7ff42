import type { Codex } from '../../codex/binary/installation.ts';
import { scopeOf } from '../../codex/loader/layers.ts';
import { loadConfig, type LoadedConfig } from '../../codex/loader/load-config.ts';
import type { Place } from '../../codex/paths.ts';
import { Draft, type Plan } from '../../files/change/draft.ts';
import { asWarning, attempt, info, type Finding } from '../../findings/findings.ts';
import { FIX_RULES, type Fix, type FixRule } from './fix-rules.ts';

export interface FixPlan extends Plan {
  /** The disk with the fixes made. */
  draft: Draft;
}

/** The administrator's files are not ours to change. */
function ownFixes(find: FixRule, loaded: LoadedConfig, draft: Draft): Fix[] {
  return find(loaded, draft).filter(({ layer }) => scopeOf(layer) !== 'system');
}

export function canFix(loaded: LoadedConfig, draft: Draft): boolean {
  return FIX_RULES.some((find) => ownFixes(find, loaded, draft).length > 0);
}

/** A role counts as fixed only if it now works. */
function reportFix({ summary, file, line, roleFile }: Fix, after: LoadedConfig): Finding {
  const users = after.roles.filter((role) => roleFile !== undefined && role.file === roleFile);
  const working = users.find(({ status }) => status === 'ok');
  const detail = { file, line, role: (working ?? users[0])?.name };
  return (roleFile === undefined ? after.starts : working)
    ? info('mended', summary, detail)
    : info('partly-mended', summary, { ...detail, hint: 'That was not enough: see the other findings.' });
}

/** `projectBoundary` is where the fixes of a project's files must stay. */
export function planFix(place: Place, codex: Codex, projectBoundary: string | undefined): FixPlan {
  const draft = new Draft();
  const made: Fix[] = [];
  const refusals: Finding[] = [];
  let loaded = loadConfig(place, codex, draft);
  for (const find of FIX_RULES) {
    // Roles that share a file find the same fix.
    const fixes = new Map(ownFixes(find, loaded, draft).map((fix) => [`${fix.file}:${fix.line} ${fix.summary}`, fix]));
    for (const fix of fixes.values()) {
      draft.confineTo(fix.layer.kind === 'project' ? projectBoundary : undefined);
      attempt(refusals, () => {
        fix.apply();
        made.push(fix);
      });
    }
    if (fixes.size > 0) loaded = loadConfig(place, codex, draft);
  }
  const skipped = refusals.map(asWarning);
  return { ...draft.plan([...made.map((fix) => reportFix(fix, loaded)), ...skipped]), draft };
}
