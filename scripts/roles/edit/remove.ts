import { basename, join } from 'node:path';
import { layerFlags } from '../../codex/loader/layer-flags.ts';
import { scopeOf } from '../../codex/loader/layers.ts';
import { findRole, isListed, loadConfig } from '../../codex/loader/load-config.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import { stateFolder } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import type { Plan } from '../../files/change/draft.ts';
import { earlierChanges } from '../../files/change/journal.ts';
import { isInside, realEntry, realPath } from '../../files/paths.ts';
import { attempt, info, Refusal, refuse, warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { roleNotFound } from '../doctor/validate.ts';
import { Destination } from './destination.ts';
import { tidyConfig } from './tidy-config.ts';

/** A file in `agents/` would load again by itself. Elsewhere, only one that we wrote is ours to delete. */
function isOurs(file: string, { folder }: Destination, { place }: Target): boolean {
  if (basename(file) === 'config.toml') return false;
  if (isInside(join(folder, 'agents'), file)) return true;
  return earlierChanges(stateFolder(place.codexHome), ['write-role-config'], realEntry(file)).some(
    ({ before }) => !before,
  );
}

function otherUser(file: string, leaving: readonly Role[], { loaded }: Destination): Role | undefined {
  const entry = realEntry(file);
  const reads = (other: string): boolean =>
    attempt([], () => [realEntry(other), realPath(other)])?.includes(entry) ?? false;
  // A role in a higher layer that names no file takes this one's, and so uses it too.
  return loaded.roles.find((role) => !leaving.includes(role) && role.file !== undefined && reads(role.file));
}

function refuseMissing(name: string, { loaded }: Destination, { scope }: Target): never {
  const elsewhere = findRole(loaded, name)?.layer;
  if (!elsewhere) throw new Refusal([roleNotFound(name, loaded)]);
  if (elsewhere.kind !== 'user' && elsewhere.kind !== 'project') {
    const detail = {
      file: elsewhere.config.file,
      role: name,
      hint: 'Take it out there by hand, or ask your administrator.',
    };
    refuse(
      'role-not-found',
      `\`${name}\` belongs to the ${elsewhere.kind} config, which rolecast does not change.`,
      detail,
    );
  }
  return refuse('role-not-found', `\`${name}\` is not in this ${scope} scope, but in ${elsewhere.folder}.`, {
    role: name,
    hint: `Remove it there with ${inlineCommand('remove', name, layerFlags(elsewhere))}.`,
  });
}

export function planRemove(name: string, target: Target): Plan {
  const { draft, place, codex } = target;
  const destination = new Destination(target);
  const leaving = destination.definitions(name);
  if (leaving.length === 0) refuseMissing(name, destination, target);
  const findings: Finding[] = [];

  const keys = leaving.flatMap(({ declaredAs }) => declaredAs ?? []);
  draft.editToml(
    destination.configFile,
    keys.map((key) => ({ path: ['agents', key] })),
  );
  if (keys.length > 0) tidyConfig(destination.configFile, target);

  for (const file of new Set(leaving.flatMap((role) => role.file ?? []))) {
    if (!draft.isFile(file)) continue;
    const user = otherUser(file, leaving, destination);
    const reason = user ? `\`${user.name}\` uses it too` : !isOurs(file, destination, target) && 'it is your own';
    if (reason) findings.push(info('file-kept', `This file stays: ${reason}.`, { file, role: name }));
    else draft.remove(file);
  }

  const left = findRole(loadConfig(place, codex, draft), name);
  if (left && isListed(left)) {
    const isRemovable = left.layer.kind === 'user' || left.layer.kind === 'project';
    const how = isRemovable ? `: ${inlineCommand('remove', name, layerFlags(left.layer))}` : '';
    const detail = { file: left.file, role: name, hint: `Remove that one too, if you want none${how}.` };
    findings.push(warning('still-defined', `Codex still has a ${scopeOf(left.layer)} role of this name.`, detail));
  }
  return draft.plan(findings);
}
