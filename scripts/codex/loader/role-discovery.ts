// The role definitions of one layer, read in Codex's order: declarations by name, then the files in agents/.
import { basename, join } from 'node:path';
import type { ValidateFunction } from 'ajv';
import type { Draft } from '../../files/change/draft.ts';
import { resolveUserPath } from '../../files/paths.ts';
import { formatKey } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { isTable, tableAt, textAt, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { sortPaths } from '../../files/walk.ts';
import { asWarning, attempt, error, hasErrors, warning, type Finding } from '../../findings/findings.ts';
import { hideQuotedValues } from '../../findings/secrets.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import { AGENT_SETTINGS } from './config-schema.ts';
import { layerFlags } from './layer-flags.ts';
import type { Layer } from './layers.ts';
import { identityFaults, roleFileFaults } from './role-file.ts';

export type RoleStatus = 'ok' | 'unspawnable' | 'dropped' | 'shadowed';

export interface Role {
  name: string;
  layer: Layer;
  status: RoleStatus;
  description?: string;
  /** The key of its `[agents.KEY]` table in the layer's config. */
  declaredAs?: string;
  /** Its role file, which may be missing, or be taken from a lower layer. */
  file?: string;
  /** That file's content, where it parses. */
  toml?: TomlFile;
  /** The keys that do nothing on this Codex. */
  ignored: string[];
  findings: Finding[];
}

export interface Reader {
  codex: Codex;
  draft: Draft;
  /** In place of our own schema. */
  validate?: ValidateFunction;
  /** Leaves out the warnings about a role's settings, which do not decide its status. */
  statusOnly?: boolean;
  /** Codex's own reasons for dropping roles, where it has been asked. */
  roleWarnings?: string[];
}

export function declarationsOf(config: Table): [string, Table][] {
  const agents = tableAt(config, 'agents');
  return sortPaths(Object.keys(agents))
    .filter((key) => !Object.hasOwn(AGENT_SETTINGS, key) && isTable(agents[key]))
    .map((key) => [key, tableAt(agents, key)]);
}

/** Where to point a finding about the role as a whole. */
export function locationOfRole({ layer, declaredAs, file }: Role): { file?: string; line: number } {
  return declaredAs === undefined ? { file, line: 1 } : locationOf(layer.config, 'agents', declaredAs);
}

/** Where Codex has been asked, it decides whether a file's keys and values load, and our faults only explain. */
function judgedFaults(file: string, faults: Finding[], { roleWarnings }: Reader): Finding[] {
  if (!roleWarnings) return faults;
  const reason = roleWarnings.find((each) =>
    [':', '.nick', '.desc', '.name', ' must'].some((next) => each.includes(file + next)),
  );
  if (reason === undefined) return faults.map(asWarning);
  if (hasErrors(faults)) return faults;
  const message = `Codex drops this role. It says: ${hideQuotedValues(reason).replace(/\s+/g, ' ').trim()}`;
  return [
    error('codex-drops-role', message, {
      file,
      line: faults[0]?.line ?? 1,
      hint: faults[0]?.hint ?? 'Fix that setting.',
    }),
  ];
}

function readRoleFile(role: Role, file: string, reader: Reader): void {
  const { codex, draft, validate } = reader;
  role.toml = attempt(role.findings, () => draft.readToml(file));
  if (!role.toml) return;
  const faults = roleFileFaults(role.toml, role.declaredAs === undefined ? 'standalone' : 'declared', codex, validate);
  // Codex says nothing of a file that it has not opened.
  const isJudged =
    role.layer.trusted && role.layer.kind !== 'profile' && (role.declaredAs !== undefined || file.endsWith('.toml'));
  role.findings.push(...(isJudged ? judgedFaults(file, faults, reader) : faults));
  if (role.declaredAs !== undefined && !versionHas('readsRoleFileAtStart', codex)) return;
  role.name = textAt(role.toml.data, 'name')?.trim() || role.name;
  role.description = textAt(role.toml.data, 'description')?.trim() ?? role.description;
}

function declaredRole(layer: Layer, key: string, declaration: Table, reader: Reader): Role {
  const configFile = textAt(declaration, 'config_file');
  const file = configFile === undefined ? undefined : resolveUserPath(layer.folder, configFile);
  const findings = identityFaults(layer.config, ['agents', key]);
  const description = textAt(declaration, 'description')?.trim();
  const role: Role = { name: key, layer, status: 'ok', description, declaredAs: key, file, ignored: [], findings };
  if (file !== undefined && reader.draft.isFile(file)) {
    readRoleFile(role, file, reader);
  } else if (file !== undefined) {
    findings.push(
      error(
        'config-file-missing',
        `\`${formatKey(['agents', key, 'config_file'])}\` points at no file: ${configFile}.`,
        {
          ...locationOf(layer.config, 'agents', key, 'config_file'),
          hint: `A relative path starts at ${layer.folder}.`,
        },
      ),
    );
  }
  if (hasErrors(findings)) role.status = versionHas('readsRoleFileAtStart', reader.codex) ? 'dropped' : 'unspawnable';
  return role;
}

function standaloneRole(layer: Layer, file: string, reader: Reader): Role {
  const role: Role = { name: basename(file).slice(0, -5), layer, status: 'ok', file, ignored: [], findings: [] };
  const drop = (code: string, message: string, hint: string): number =>
    role.findings.push(error(code, message, { file, line: 1, hint }));
  readRoleFile(role, file, reader);
  if (!file.endsWith('.toml')) {
    drop('file-not-found-by-codex', 'Codex reads only files that end in lower-case `.toml`.', 'Rename the file.');
  } else if (!versionHas('standaloneFiles', reader.codex)) {
    drop(
      'needs-declaration',
      `Codex ${reader.codex.version} loads declared roles only.`,
      `Declare it with ${inlineCommand('install-role', { 'role-name': role.name, 'role-config-file': file, ...layerFlags(layer) })}, or update Codex.`,
    );
  } else if (!versionHas('findsLinkedFiles', reader.codex) && reader.draft.isLink(file)) {
    drop(
      'linked-role-file',
      `Codex ${reader.codex.version} skips a role file that is a link.`,
      'Put a copy in its place.',
    );
  }
  if (hasErrors(role.findings)) role.status = 'dropped';
  return role;
}

function shadowDuplicates(roles: readonly Role[]): void {
  const winners = new Map<string, Role>();
  for (const role of roles.filter(({ status }) => status !== 'dropped')) {
    const winner = winners.get(role.name);
    if (!winner) {
      winners.set(role.name, role);
      continue;
    }
    role.status = 'shadowed';
    const by = winner.declaredAs === undefined ? winner.file : `[${formatKey(['agents', winner.declaredAs])}]`;
    const hint = 'Remove or rename one of the two. Declarations come first, then files in sort order.';
    role.findings.push(
      warning('duplicate-role', `This is hidden by ${by}, which has the same name.`, { ...locationOfRole(role), hint }),
    );
  }
}

/** A fault in the `agents/` folder itself stops Codex, and goes to `folderFaults`. */
export function discoverRoles(layer: Layer, reader: Reader, folderFaults: Finding[]): Role[] {
  const declared = declarationsOf(layer.config.data).map(([key, table]) => declaredRole(layer, key, table, reader));
  // The file of a refused declaration gets a second chance as a standalone role.
  const claimed = new Set(declared.filter(({ status }) => status !== 'dropped').map(({ file }) => file));
  const refused = new Set(declared.map(({ file }) => file));
  const folder = join(layer.folder, 'agents');
  const files = layer.kind === 'managed' ? [] : attempt(folderFaults, () => reader.draft.filesBelow(folder));
  const standalone = (files ?? [])
    .filter((file) => /[^\\/]\.toml$/i.test(file) && !claimed.has(file))
    .map((file) => standaloneRole(layer, file, reader))
    .filter(({ file, status }) => status !== 'dropped' || !refused.has(file));
  const roles = [...declared, ...standalone];
  shadowDuplicates(roles);
  return roles;
}
