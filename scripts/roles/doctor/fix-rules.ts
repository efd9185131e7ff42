// The faults that have one right answer. No fix grants trust, widens a permission or picks a model.
import { basename, join } from 'node:path';
import { versionHas } from '../../codex/binary/versions.ts';
import { configFaults, likelyKeys } from '../../codex/loader/config-faults.ts';
import { DECLARATION_FIELDS, ROLE_FIELDS } from '../../codex/loader/config-schema.ts';
import type { Layer } from '../../codex/loader/layers.ts';
import { isListed, type LoadedConfig } from '../../codex/loader/load-config.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import type { Draft } from '../../files/change/draft.ts';
import { portableRelative } from '../../files/paths.ts';
import { decodeUtf16 } from '../../files/text.ts';
import type { TomlEdit } from '../../files/toml/confirm.ts';
import { editToml } from '../../files/toml/edit.ts';
import { formatKey } from '../../files/toml/format.ts';
import { lineOf } from '../../files/toml/locations.ts';
import { tableAt, textAt, valueAt, type TomlFile, type Value } from '../../files/toml/parse.ts';
import { attempt } from '../../findings/findings.ts';
import { nearMisses } from '../../findings/near-miss.ts';
import { nameProblem } from '../edit/name.ts';
import { removeFeature } from '../edit/tidy-config.ts';

export interface Fix {
  /** In the past tense. */
  summary: string;
  layer: Layer;
  file: string;
  line: number;
  /** The role's own file, for a fix that is about a role. */
  roleFile?: string;
  apply(): void;
}

export type FixRule = (loaded: LoadedConfig, draft: Draft) => Fix[];

const HARMLESS_KEY =
  /^(name|description|developer_instructions|nickname_candidates|model(_reasoning_\w+|_verbosity)?)$/;
const NARROWEST: Record<string, Value> = { sandbox_mode: 'read-only', web_search: 'disabled' };

function hasFault({ findings }: Role, code: string): boolean {
  return findings.some((finding) => finding.code === code);
}

/** A file that starts to load under a name in use could hide the role that works now. */
function isNameTaken(name: string, role: Role, { roles }: LoadedConfig): boolean {
  return roles.some((other) => other !== role && other.layer === role.layer && other.name === name && isListed(other));
}

function editRoleFile({ layer }: Role, toml: TomlFile, edit: TomlEdit, summary: string, draft: Draft): Fix {
  const { file } = toml;
  const apply = (): void => draft.replace(file, editToml(draft.readToml(file), [edit]).text);
  return { summary, layer, file, line: lineOf(toml, edit.path), roleFile: file, apply };
}

const utf16: FixRule = ({ layers, roles }, draft) => {
  const convert = (layer: Layer, file: string, roleFile?: string): Fix => ({
    summary: 'Saved as UTF-8 in place of UTF-16.',
    layer,
    file,
    line: 1,
    roleFile,
    apply() {
      const text = decodeUtf16(draft.read(file) ?? Buffer.alloc(0));
      if (text !== undefined) draft[roleFile ? 'replace' : 'write'](file, text);
    },
  });
  return [
    ...layers.filter(({ faults }) => faults[0]?.code === 'utf-16').map((layer) => convert(layer, layer.config.file)),
    ...roles.flatMap((role) =>
      role.file && hasFault(role, 'utf-16') ? convert(role.layer, role.file, role.file) : [],
    ),
  ];
};

const declarationKeys: FixRule = ({ roles }, draft) =>
  roles.flatMap(({ layer, declaredAs, file: roleFile }) => {
    if (declaredAs === undefined) return [];
    const declaration = tableAt(layer.config.data, 'agents', declaredAs);
    const free = Object.keys(DECLARATION_FIELDS).filter((field) => !(field in declaration));
    const strays = Object.keys(declaration).filter((key) => !Object.hasOwn(DECLARATION_FIELDS, key));
    return strays.flatMap((key): Fix | [] => {
      const [renameTo, second] = nearMisses(key, free);
      if (!renameTo || second || strays.some((other) => other !== key && nearMisses(other, [renameTo])[0])) return [];
      // Under its right name, a value of the wrong type would stop Codex.
      const value = declaration[key];
      const texts = renameTo === 'nickname_candidates' && Array.isArray(value) ? value : [value];
      if (Array.isArray(value) !== (renameTo === 'nickname_candidates')) return [];
      if (!texts.every((each) => typeof each === 'string')) return [];
      const [path, { file }] = [['agents', declaredAs, key], layer.config];
      const summary = `Renamed \`${formatKey([key])}\` to \`${renameTo}\`.`;
      const apply = (): void => draft.editToml(file, [{ path, renameTo }]);
      return { summary, layer, file, line: lineOf(layer.config, path), roleFile, apply };
    });
  });

const lostFiles: FixRule = ({ roles }, draft) =>
  roles.flatMap((role): Fix | [] => {
    const { layer, declaredAs } = role;
    if (declaredAs === undefined || !hasFault(role, 'config-file-missing')) return [];
    const path = ['agents', declaredAs, 'config_file'];
    const named = textAt(layer.config.data, ...path)
      ?.split(/[\\/]/)
      .at(-1);
    const files = attempt([], () => draft.filesBelow(join(layer.folder, 'agents'))) ?? [];
    const [roleFile, second] =
      [named, `${declaredAs}.toml`]
        .map((name) => files.filter((file) => basename(file) === name))
        .find((matches) => matches.length > 0) ?? [];
    if (!roleFile || second) return [];
    const ownName = textAt(attempt([], () => draft.readToml(roleFile))?.data, 'name')?.trim() ?? declaredAs;
    if (ownName !== declaredAs) return [];
    const [value, { file }] = [portableRelative(layer.folder, roleFile), layer.config];
    const apply = (): void => draft.editToml(file, [{ path, value }]);
    return {
      summary: `Pointed \`config_file\` at ${value}.`,
      layer,
      file,
      line: lineOf(layer.config, path),
      roleFile,
      apply,
    };
  });

function rightName(key: string): string | undefined {
  // A valid key, but Codex never sends it to a role.
  if (key === 'instructions') return 'developer_instructions';
  const likely = Object.hasOwn(ROLE_FIELDS, key) ? [] : likelyKeys(key);
  return likely.length === 1 ? likely[0] : undefined;
}

const roleKeys: FixRule = (loaded, draft) =>
  loaded.roles.flatMap((role) => {
    const { toml } = role;
    if (!toml || !role.findings.some(({ code }) => ['unknown-key', 'ignored-key'].includes(code))) return [];
    const renames = Object.keys(toml.data).map((key) => ({ key, renameTo: rightName(key), value: toml.data[key] }));
    return renames.flatMap(({ key, renameTo, value }) => {
      if (!renameTo || renameTo in toml.data || renames.filter((each) => each.renameTo === renameTo).length > 1)
        return [];
      if (!HARMLESS_KEY.test(renameTo) && NARROWEST[renameTo] !== value) return [];
      if (configFaults({ [renameTo]: value }, loaded.codex).length > 0) return [];
      if (!isListed(role) && isNameTaken(renameTo === 'name' ? String(value).trim() : role.name, role, loaded))
        return [];
      const summary = `Renamed \`${formatKey([key])}\` to \`${renameTo}\`.`;
      return editRoleFile(role, toml, { path: [key], renameTo }, summary, draft);
    });
  });

const missingNames: FixRule = (loaded, draft) =>
  loaded.roles.flatMap((role) => {
    const { toml, name } = role;
    if (!toml || role.declaredAs !== undefined || role.status !== 'dropped' || 'name' in toml.data) return [];
    const isTypo = Object.keys(toml.data).some((key) => rightName(key) === 'name');
    if (!('developer_instructions' in toml.data) || isTypo || nameProblem(name)) return [];
    if (isNameTaken(name, role, loaded)) return [];
    return editRoleFile(role, toml, { path: ['name'], value: name }, "Added `name`, from the file's name.", draft);
  });

const links: FixRule = ({ roles }, draft) =>
  roles.flatMap((role): Fix | [] => {
    const { toml, layer } = role;
    if (!toml || !hasFault(role, 'linked-role-file')) return [];
    const summary = 'Put a copy in place of the link. Edits to what it led to no longer reach the role.';
    const apply = (): void => draft.replace(toml.file, toml.text);
    return { summary, layer, file: toml.file, line: 1, roleFile: toml.file, apply };
  });

const deprecatedFlags: FixRule = ({ layers, codex }, draft) => {
  const flags = layers.flatMap((layer) =>
    ['multi_agent', 'collab'].map((flag) => {
      const path = ['features', flag];
      return { layer, path, value: valueAt(layer.config.data, path) };
    }),
  );
  // Where some layer says false, taking a flag out could switch subagents on or off.
  if (!versionHas('multiAgentFlagDeprecated', codex) || flags.some(({ value }) => value === false)) return [];
  return flags
    .filter(({ value }) => value === true)
    .map(({ layer, path }) => ({
      summary: `Removed \`${path.join('.')} = true\`, which this Codex does not need.`,
      layer,
      file: layer.config.file,
      line: lineOf(layer.config, path),
      apply: () => removeFeature(draft, layer.config.file, path),
    }));
};

/** In this order, as each may bring the next one's fault to light or make it go away. */
export const FIX_RULES = [utf16, declarationKeys, lostFiles, utf16, roleKeys, missingNames, links, deprecatedFlags];
