// The skills that Codex finds in a place, and which of them it shows to the model.
import { readdirSync, type Dirent } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { realPath, resolveUserPath } from '../../files/paths.ts';
import { readBytes } from '../../files/read.ts';
import { isTable, textAt, valueAt, type Table } from '../../files/toml/parse.ts';
import { attempt } from '../../findings/findings.ts';
import { findModel } from '../binary/catalogue.ts';
import { projectFolders, systemFolderOf } from '../paths.ts';
import { scopeOf, trustSettings, type Layer } from './layers.ts';
import type { LoadedConfig } from './load-config.ts';
import { parentModel } from './subagent-tools.ts';
import { rootMarkers } from './trust.ts';

const MAX_DEPTH = 6;
const DEFAULT_CONTEXT_WINDOW = 272_000;
const SHARE_OF_CONTEXT = 0.02;
/** The order of the list that the model is shown. */
const SKILL_SCOPES = ['system', 'admin', 'repo', 'user'];

export interface Skill {
  name: string;
  /** Its SKILL.md, with links resolved. */
  path: string;
  scope: string;
  enabled: boolean;
}

export function skillFolders({ place, layers, codex }: LoadedConfig): { folder: string; scope: string }[] {
  const project = projectFolders(place.cwd, rootMarkers(trustSettings(layers, codex)));
  const owners = {
    admin: [systemFolderOf(place)],
    // Unlike its roles, an untrusted project's skills load.
    repo: project.flatMap((folder) => [join(folder, '.codex'), join(folder, '.agents')]),
    user: [place.codexHome, join(homedir(), '.agents')],
  };
  return Object.entries(owners).flatMap(([scope, folders]) =>
    folders.map((folder) => ({ folder: join(folder, 'skills'), scope })),
  );
}

function skillFilesBelow(folder: string, depth = 0): string[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isFile()) return entry.name === 'SKILL.md' ? path : [];
    return depth < MAX_DEPTH && !entry.name.startsWith('.') ? skillFilesBelow(path, depth + 1) : [];
  });
}

/** Undefined for a file that Codex refuses: one with no front matter or no description. */
function skillName(file: string): string | undefined {
  const text = attempt([], () => readBytes(file))?.toString() ?? '';
  const [, fields = ''] = /^ *---\s*\n([^]*?)^ *---\s*$/my.exec(text) ?? [];
  if (!/^description:\s*\S/m.test(fields)) return undefined;
  return /^name:[ \t]*(["']?)(.+?)\1[ \t]*\r?$/m.exec(fields)?.[2]?.trim() || basename(dirname(file));
}

/** Only the user's own `[[skills.config]]` entries count, and of those that match, the last. */
function isEnabled({ name, path }: Pick<Skill, 'name' | 'path'>, layers: readonly Layer[]): boolean {
  const verdicts = layers
    .filter((layer) => scopeOf(layer) === 'global')
    .flatMap(({ settings, folder }) =>
      skillRules(settings).filter((rule) => {
        if (typeof rule.path !== 'string') return textAt(rule, 'name')?.trim() === name;
        return rule.name === undefined && realPath(resolveUserPath(folder, rule.path)) === path;
      }),
    );
  return verdicts.at(-1)?.enabled !== false;
}

export function skillRules(settings: Table): Table[] {
  const rules = valueAt(settings, ['skills', 'config']);
  return Array.isArray(rules) ? rules.filter(isTable) : [];
}

export function findSkills(loaded: LoadedConfig): Skill[] {
  const { report, place, layers } = loaded;
  // Codex was asked without the profile, whose entries may switch a skill either way.
  if (report?.skills && place.profile === undefined) return report.skills;
  const found =
    report?.skills ??
    skillFolders(loaded).flatMap(({ folder, scope }) =>
      skillFilesBelow(folder).flatMap((file) => {
        const name = skillName(file);
        return name === undefined ? [] : { name, path: realPath(file), scope };
      }),
    );
  const unique = new Map(found.map((skill) => [skill.path, skill]));
  return [...unique.values()].map((skill) => ({ ...skill, enabled: isEnabled(skill, layers) }));
}

/** An estimate: Codex lists skills in order until their lines fill a share of the model's context. */
export function fitsSkillList(wanted: Skill, skills: readonly Skill[], { config, codex }: LoadedConfig): boolean {
  const window =
    config.model_context_window ?? findModel(codex.models, parentModel(config, codex) ?? '')?.contextWindow;
  const share = Number(window ?? DEFAULT_CONTEXT_WINDOW) * SHARE_OF_CONTEXT;
  const rank = ({ scope, name }: Skill): string => `${SKILL_SCOPES.indexOf(scope)} ${name}`;
  const bytesOf = ({ name, path }: Skill): number =>
    Buffer.byteLength(`- ${name}: (file: r0/${path.replace(/^.*?[\\/]skills[\\/]/, '')})\n`);
  const tokens = skills
    .filter((skill) => skill.enabled && rank(skill) <= rank(wanted))
    .reduce((sum, skill) => sum + Math.ceil(bytesOf(skill) / 4), 0);
  return tokens <= Number(valueAt(config, ['skills', 'max_context_tokens']) ?? share);
}
