import { isListed } from '../../codex/loader/load-config.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import { stateFolder } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import { earlierChanges } from '../../files/change/journal.ts';
import { packagePath } from '../../files/package-path.ts';
import { realEntry } from '../../files/paths.ts';
import { readText } from '../../files/text.ts';
import { sameValue } from '../../files/toml/confirm.ts';
import { parseToml, textAt, valueAt } from '../../files/toml/parse.ts';
import { walkFiles } from '../../files/walk.ts';
import { attempt, info, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { Destination, keptYours } from './destination.ts';
import { tidyConfig } from './tidy-config.ts';
import { putRoleFile } from './write.ts';

const INSTALL_COMMANDS = ['setup', 'install-agent-roles'];

export interface BundledRole {
  name: string;
  description: string;
  text: string;
}

export function bundledRoles(): BundledRole[] {
  return walkFiles(packagePath('agents', 'categories'))
    .filter((file) => file.endsWith('.toml'))
    .map((file) => {
      const { text, data } = parseToml(readText(file), file);
      return { name: textAt(data, 'name') ?? '', description: textAt(data, 'description') ?? '', text };
    });
}

/** Ours, as this release or an earlier one wrote it. Git may have changed its line ends since. */
function isUntouched(file: string, bundled: BundledRole, { place, draft }: Target): boolean {
  const text = draft.isLink(file)
    ? undefined
    : attempt([], () => draft.read(file))
        ?.toString()
        .replaceAll('\r\n', '\n');
  if (text === undefined || text === bundled.text) return text !== undefined;
  return earlierChanges(stateFolder(place.codexHome), INSTALL_COMMANDS, realEntry(file)).some(
    ({ after }) => after?.bytes?.toString() === text,
  );
}

/** The user's own definition that installing this role would replace or hide. */
function conflictingDefinition(bundled: BundledRole, destination: Destination, target: Target): string | undefined {
  const file = destination.defaultFile(bundled.name);
  if (target.draft.isFile(file) || target.draft.isLink(file)) {
    if (!isUntouched(file, bundled, target)) return file;
  }
  const { roles } = destination.loaded;
  const isHidden = (role: Role): boolean =>
    target.scope === 'project' && role.layer.folder !== destination.folder && isListed(role);
  const theirs = [
    ...destination.definitions(bundled.name).filter((role) => role.file !== file),
    ...roles.filter(
      (role) => role.name === bundled.name && isHidden(role) && !isUntouched(role.file ?? '', bundled, target),
    ),
  ][0];
  return theirs && (theirs.file ?? theirs.layer.config.file);
}

export function draftBundledRoles(chosen: readonly BundledRole[], overwrite: boolean, target: Target): Finding[] {
  const destination = new Destination(target);
  const findings: Finding[] = [];
  const installed = chosen.flatMap((bundled) => {
    const { name, description, text } = bundled;
    const theirs = conflictingDefinition(bundled, destination, target);
    if (theirs && !overwrite) {
      const replace = inlineCommand('install-agent-roles --overwrite', { role: name, scope: target.scope });
      findings.push(keptYours(name, theirs, `${replace} replaces it.`));
      return [];
    }
    const file = destination.fileFor(name);
    if (theirs || target.draft.read(file)?.toString() !== text.replaceAll('\n', '\r\n')) {
      findings.push(...putRoleFile(target.draft, { file, text }));
    }
    destination.register(name, description, file);
    return [{ name, file }];
  });
  return [...findings, ...destination.verify(installed).findings];
}

export function draftBundledRemoval(target: Target): Finding[] {
  const { draft } = target;
  const destination = new Destination(target);
  const config = draft.readToml(destination.configFile);
  const findings = bundledRoles().flatMap((bundled): Finding[] => {
    const { name } = bundled;
    const file = destination.defaultFile(name);
    if (!draft.isFile(file)) return [];
    const declaration = valueAt(config.data, ['agents', name]);
    const ours = {
      description: destination.existing(name)?.toml?.data.description,
      config_file: `agents/${name}.toml`,
    };
    const isShared = destination.loaded.roles.some((role) => role.file === file && (role.declaredAs ?? name) !== name);
    if (
      !isUntouched(file, bundled, target) ||
      isShared ||
      (declaration !== undefined && !sameValue(declaration, ours))
    ) {
      const detail = {
        file,
        role: name,
        hint: `${inlineCommand('remove', destination.loaded.roles.find((role) => role.file === file)?.name ?? name, { scope: target.scope })} takes it out anyway.`,
      };
      return [info('kept-yours', 'This role is yours, or you have changed it, so it stays.', detail)];
    }
    draft.remove(file);
    draft.editToml(destination.configFile, [{ path: ['agents', name] }]);
    return [];
  });
  if (draft.readToml(destination.configFile).text !== config.text) tidyConfig(destination.configFile, target);
  return findings;
}
