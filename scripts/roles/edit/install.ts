import { versionHas } from '../../codex/binary/versions.ts';
import { projectRoot } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import type { Plan } from '../../files/change/draft.ts';
import { isInside } from '../../files/paths.ts';
import { editToml } from '../../files/toml/edit.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { textAt, type TomlFile } from '../../files/toml/parse.ts';
import { refuse, warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { Destination, refuseExisting } from './destination.ts';
import { INHERIT } from './role-text.ts';
import { putRoleFile } from './write.ts';

export interface InstallInput {
  name: string;
  /** Where undefined, the file's own. */
  description?: string;
  file: string;
  updateExisting: boolean;
  multiAgent: 'enable' | 'leave' | 'where-needed';
}

/** The file's own name and description win in Codex, so the declaration must not say anything else. */
function syncDescription(toml: TomlFile, input: InstallInput, description: string, { draft }: Target): Finding[] {
  const ownName = textAt(toml.data, 'name')?.trim();
  if (ownName && ownName !== input.name) {
    refuse('name-mismatch', `This file names the role \`${ownName}\`, and Codex goes by that, not \`${input.name}\`.`, {
      ...locationOf(toml, 'name'),
      hint: 'Use that name for --role-name, or change it in the file.',
    });
  }
  if ((textAt(toml.data, 'description') ?? description).trim() === description.trim()) return [];
  if (!input.updateExisting) {
    refuse('description-mismatch', 'This file has another description, and Codex goes by that.', {
      ...locationOf(toml, 'description'),
      hint: "Leave out --description to use the file's, or pass --update-existing to change both.",
    });
  }
  return putRoleFile(draft, editToml(toml, [{ path: ['description'], value: description }]));
}

export function planInstall(input: InstallInput, target: Target): Plan {
  const { name, file } = input;
  const { draft, codex, scope, place } = target;
  const destination = new Destination(target);
  if (!draft.read(file)) {
    const write = inlineCommand('write-role-config', {
      output: file,
      'role-name': name,
      model: INHERIT,
      reasoning: INHERIT,
      'developer-instructions': '<its instructions>',
    });
    refuse('missing-file', 'There is no such role file.', { file, hint: `Write it first, with ${write}.` });
  }
  const toml = draft.readToml(file);
  const description =
    input.description ??
    textAt(toml.data, 'description') ??
    refuse('usage', 'Missing: --description.', { hint: 'The role file has none, and Codex needs one.' });
  const findings = syncDescription(toml, input, description, target);

  const existing = destination.existing(name);
  destination.declare(existing?.declaredAs ?? name, description, file);
  const redeclares = existing?.declaredAs !== undefined && draft.changes().length > 0;
  if (existing && !input.updateExisting && (redeclares || existing.file !== file)) refuseExisting(existing);

  if (input.multiAgent === 'enable' || (input.multiAgent === 'where-needed' && destination.needsMultiAgentFlag)) {
    destination.enableMultiAgent();
    if (versionHas('multiAgentFlagDeprecated', codex)) {
      const message = `Codex ${codex.version} does not need \`features.multi_agent\`, and warns of it at every start.`;
      findings.push(
        warning('deprecated-setting', message, {
          file: destination.configFile,
          hint: 'Leave out --enable-multi-agent.',
        }),
      );
    }
  }
  if (scope === 'project' && !isInside(projectRoot(place.cwd), file)) {
    const hint = `Move it to ${destination.defaultFile(name)}.`;
    findings.push(
      warning('outside-project', 'The role file is outside the project, so other clones will lack it.', { file, hint }),
    );
  }
  return draft.plan([...findings, ...destination.verify([input]).findings]);
}
