// The layer that a role is installed into: what is there already, and how a role is declared in it.
import { basename, join } from 'node:path';
import { versionHas } from '../../codex/binary/versions.ts';
import { isListed, loadConfig, type LoadedConfig } from '../../codex/loader/load-config.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import { BUILT_IN_ROLES, MULTI_AGENT_FLAG } from '../../codex/loader/subagent-tools.ts';
import { configFileIn, scopeFolder } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import { isInside, portableRelative, realPath, resolveUserPath, withForwardSlashes } from '../../files/paths.ts';
import { textAt, valueAt } from '../../files/toml/parse.ts';
import { asWarning, Refusal, refuse, warning, type Finding } from '../../findings/findings.ts';
import { foldCase, roleFileName } from './name.ts';

/** Linux keeps such files apart, but a project or a home may be copied to another system. */
function caseTwinFinder(roles: readonly Role[]): (role: string, file: string) => Finding[] {
  const spellings = new Map<string, Set<string>>();
  for (const file of roles.flatMap((role) => role.file ?? []))
    spellings.set(foldCase(file), (spellings.get(foldCase(file)) ?? new Set<string>()).add(file));
  return (role, file) =>
    [...(spellings.get(foldCase(file)) ?? [])]
      .filter((other) => other !== file)
      .map((other) =>
        warning('case-collision', `On macOS and Windows, this and ${basename(other)} are one file.`, {
          file,
          role,
          hint: 'Remove one of the two roles, or give it another name.',
        }),
      );
}

export class Destination {
  readonly folder: string;
  readonly configFile: string;
  /** Before the change. */
  readonly loaded: LoadedConfig;
  readonly #target: Target;
  readonly #named: Map<string, Role[]>;

  constructor(target: Target) {
    const { place, scope, codex, draft } = target;
    this.#target = target;
    this.folder = scopeFolder(place, scope);
    if (scope === 'project' && realPath(this.folder) === realPath(place.codexHome)) {
      refuse('not-a-project', "This folder's .codex is your global Codex home.", {
        file: this.folder,
        hint: 'Use --scope global, or --path.',
      });
    }
    this.configFile = place.configFile ?? configFileIn(this.folder);
    this.loaded = loadConfig(place, codex, draft, { statusOnly: true });
    const unparsed = this.loaded.layers.find(({ config }) => config.file === this.configFile)?.faults ?? [];
    if (unparsed.length > 0) throw new Refusal(unparsed);
    this.#named = this.#index(this.loaded);
  }

  #index({ roles }: LoadedConfig): Map<string, Role[]> {
    const named = new Map<string, Role[]>();
    for (const role of roles.filter(({ layer }) => layer.config.file === this.configFile)) {
      for (const name of new Set([role.name, role.declaredAs ?? role.name]))
        named.set(name, [...(named.get(name) ?? []), role]);
    }
    return named;
  }

  /** Every definition in this layer that goes by the name, working or not. */
  definitions(name: string): Role[] {
    return this.#named.get(name) ?? [];
  }

  existing(name: string): Role | undefined {
    return this.definitions(name).find(isListed) ?? this.definitions(name)[0];
  }

  defaultFile(name: string): string {
    return join(this.folder, 'agents', roleFileName(name));
  }

  /** A standalone role of this name is replaced where it is, or it could hide the new file. */
  fileFor(name: string): string {
    const existing = this.existing(name);
    return (existing?.declaredAs === undefined ? existing?.file : undefined) ?? this.defaultFile(name);
  }

  declare(key: string, description: string, file: string): void {
    const { draft, scope } = this.#target;
    const declared = textAt(draft.readToml(this.configFile).data, 'agents', key, 'config_file');
    const fresh =
      scope === 'project' || isInside(this.folder, file)
        ? portableRelative(this.folder, file)
        : withForwardSlashes(file);
    const pointsThere = declared !== undefined && resolveUserPath(this.folder, declared) === file;
    draft.editToml(this.configFile, [
      { path: ['agents', key, 'description'], value: description },
      { path: ['agents', key, 'config_file'], value: pointsThere ? declared : fresh },
    ]);
  }

  get needsMultiAgentFlag(): boolean {
    return (
      versionHas('needsMultiAgentFlag', this.#target.codex) && valueAt(this.loaded.config, MULTI_AGENT_FLAG) !== true
    );
  }

  enableMultiAgent(): void {
    this.#target.draft.editToml(this.configFile, [{ path: MULTI_AGENT_FLAG, value: true }]);
  }

  /** Makes this Codex load a role file. A declaration is written only where one is needed, or is there already. */
  register(name: string, description: string, file: string): void {
    const key = this.existing(name)?.declaredAs;
    if (key !== undefined || !versionHas('standaloneFiles', this.#target.codex))
      this.declare(key ?? name, description, file);
    if (this.needsMultiAgentFlag) this.enableMultiAgent();
  }

  /** Loads the draft as Codex would. A fault of the installed roles is an error; any other only warns. */
  verify(installed: readonly { name: string; file: string }[]): { after: LoadedConfig; findings: Finding[] } {
    const { place, codex, draft } = this.#target;
    const after = loadConfig(place, codex, draft);
    const named = this.#index(after);
    const caseTwins = caseTwinFinder(after.roles);
    const findings = installed.flatMap(({ name, file }) => {
      const definitions = named.get(name) ?? [];
      const role = definitions.find((each) => each.file === file) ?? definitions[0];
      const others = definitions.filter((each) => each !== role);
      const replaced = warning('replaces-built-in', `This replaces Codex's built-in \`${name}\` role.`, {
        role: name,
        hint: 'Choose another name to keep both.',
      });
      return [
        ...(role?.findings ?? []),
        ...others.flatMap((other) => other.findings.map(asWarning)),
        ...(BUILT_IN_ROLES.includes(name) ? [replaced] : []),
        ...caseTwins(name, file),
      ];
    });
    return { after, findings: [...findings, ...after.findings.map(asWarning)] };
  }
}

export function refuseExisting(role: Role): never {
  return refuse('role-exists', `The role \`${role.name}\` exists already, with other content.`, {
    file: role.declaredAs === undefined ? role.file : role.layer.config.file,
    role: role.name,
    hint: 'Pass --update-existing to change it, or choose another name.',
  });
}

export function keptYours(role: string, file: string, hint: string): Finding {
  return warning('kept-yours', 'You have a role or file of this name, so it is kept.', { file, role, hint });
}
