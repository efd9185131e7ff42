// A scratch copy of what Codex loads in a place: same layout, same links, and nothing that is live or secret.
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { linkTarget, realEntry, realPath, resolveUserPath } from '../../files/paths.ts';
import { readBytes, statOrNothing } from '../../files/read.ts';
import { sameValue } from '../../files/toml/confirm.ts';
import { formatDocument } from '../../files/toml/format.ts';
import { isTable, mergeTables, parseTomlBytes, tableAt, textAt, type Table } from '../../files/toml/parse.ts';
import { attempt, refuse } from '../../findings/findings.ts';
import { rootMarkers, trustLevel, type Layer } from '../loader/layers.ts';
import type { LoadedConfig } from '../loader/load-config.ts';
import { declarationsOf } from '../loader/role-discovery.ts';
import { FILE_KEYS, knownSettings } from '../loader/start-up.ts';
import { projectRoot } from '../paths.ts';
import { mayHaveSideEffects, stripSideEffects } from './strip-side-effects.ts';

const SYSTEM_CONFIGS = ['/etc/codex/config.toml', '/etc/codex/managed_config.toml'];
/** No key, token or proxy of the user's is among these. */
const PASSED_VARIABLES = /^(PATH|PATHEXT|SystemRoot|ComSpec|windir|TMPDIR|TEMP|TMP|LANG|LC_\w+)$/i;

/** Codex reads these wherever its home is, so no mirror can strip them. */
export function requireQuietSystem(files: readonly string[] = SYSTEM_CONFIGS): void {
  for (const file of files) {
    const bytes = readBytes(file);
    const { data } = parseTomlBytes(bytes ?? Buffer.alloc(0), file);
    const key = ['mcp_servers', 'hooks', 'notify', 'otel', 'model_provider'].find((each) => each in data);
    if (key === undefined) continue;
    refuse('live-system-config', `This machine's own Codex config sets \`${key}\`, which a trial run could set off.`, {
      file,
      hint: 'Use `rolecast doctor` here, or prove the roles on another machine.',
    });
  }
}

export class Mirror {
  readonly #root: string;
  readonly #loaded: LoadedConfig;
  readonly #linked = new Set<string>();

  /** `root` is an empty folder, which the caller removes. `moreConfig` is added to the global config. */
  constructor(root: string, loaded: LoadedConfig, moreConfig: Table) {
    this.#root = realPath(root);
    this.#loaded = loaded;
    for (const folder of [homedir(), loaded.place.codexHome, loaded.place.cwd]) this.#folder(folder);
    this.#markProjectRoots();
    for (const layer of loaded.layers) this.#copyConfig(layer, layer.scope === 'global' ? moreConfig : {});
    for (const file of new Set(loaded.roles.flatMap((role) => role.file ?? []))) this.#copyRoleFile(file);
  }

  get cwd(): string {
    return this.#map(this.#loaded.place.cwd);
  }

  get env(): NodeJS.ProcessEnv {
    const passed = Object.entries(process.env).filter(([name]) => PASSED_VARIABLES.test(name));
    const home = this.#map(homedir());
    return {
      ...Object.fromEntries(passed),
      HOME: home,
      USERPROFILE: home,
      CODEX_HOME: this.#map(this.#loaded.place.codexHome),
    };
  }

  /** The same text with the user's paths in place of the mirror's. */
  unmap(text: string): string {
    return text.replaceAll(this.#root, '');
  }

  #map(path: string): string {
    return join(this.#root, resolve(path).replace(':', ''));
  }

  /** Makes the folders and links on the way to `path`, and gives the place in the mirror where it really is. */
  #reach(path: string): string {
    if (dirname(path) === path) return this.#map(path);
    const real = realEntry(path);
    this.#folder(dirname(path));
    const target = linkTarget(real);
    if (target === undefined) return this.#map(real);
    const leadsTo = resolve(dirname(real), target);
    const reached = this.#reach(leadsTo);
    if (!this.#linked.has(real)) {
      this.#linked.add(real);
      symlinkSync(this.#map(leadsTo), this.#map(real), statOrNothing(real)?.isDirectory() ? 'junction' : 'file');
    }
    return reached;
  }

  #folder(path: string): void {
    mkdirSync(this.#reach(path), { recursive: true });
  }

  #write(path: string, content: string | Buffer): void {
    const file = this.#reach(path);
    if (!existsSync(file)) writeFileSync(file, content, { mode: 0o600 });
  }

  #markProjectRoots(): void {
    for (const markers of [['.git'], rootMarkers(this.#loaded.layers[0].config.data) ?? []]) {
      const root = projectRoot(this.#loaded.place.cwd, markers);
      const marker = markers.find((name) => /^\.?\w[\w.-]*$/.test(name));
      if (marker === undefined) continue;
      mkdirSync(join(this.#map(root), marker), { recursive: true });
      writeFileSync(join(this.#map(root), marker, 'HEAD'), 'ref: refs/heads/main\n');
    }
  }

  /** Codex only reads these files, so they stay where they are. */
  #withRealFiles(settings: Table, folder: string): Table {
    const named = FILE_KEYS.flatMap((key) => {
      const path = textAt(settings, key);
      return path === undefined ? [] : [[key, resolveUserPath(folder, path)]];
    });
    return { ...settings, ...Object.fromEntries(named) };
  }

  /** Each path keeps its spelling, which matters to Codex. A worktree gets outright the trust of its main checkout. */
  #trust(config: Table): Table {
    const { cwd } = this.#loaded.place;
    const projects = { ...tableAt(config, 'projects') };
    const root = projectRoot(cwd);
    const level = statOrNothing(join(root, '.git'))?.isFile() && trustLevel(config, root, cwd);
    if (level) projects[root] = { trust_level: level };
    const mapped = (path: string): string => this.#root + path.replace(/^(?:\\\\\?\\)?(\w):/, '\\$1');
    return { projects: Object.fromEntries(Object.entries(projects).map(([path, entry]) => [mapped(path), entry])) };
  }

  #copyConfig({ scope, folder, config, faults }: Layer, more: Table): void {
    this.#folder(folder);
    if (statOrNothing(join(folder, 'agents'))?.isFile()) this.#write(join(folder, 'agents'), '');
    if (faults.length > 0) return this.#write(config.file, 'this file does not parse');
    let settings = this.#withRealFiles(stripSideEffects(knownSettings(config.data), this.#loaded.codex), folder);
    for (const [key, { config_file: file }] of declarationsOf(config.data)) {
      if (typeof file !== 'string' || file.startsWith('~')) continue;
      // A relative path too, as enough `..` would climb out of the mirror.
      const mirrored = isAbsolute(file) || file.includes('..') ? this.#map(resolve(folder, file)) : file;
      settings = mergeTables(settings, { agents: { [key]: { config_file: mirrored } } });
    }
    const additions = Object.entries(scope === 'global' ? { ...this.#trust(config.data), ...more } : {});
    // A value of the wrong type must stay, to stop Codex as it does the user's.
    const fitting = additions.filter(([key]) => isTable(settings[key] ?? {}));
    this.#write(config.file, formatDocument(mergeTables(settings, Object.fromEntries(fitting))));
  }

  #copyRoleFile(file: string): void {
    const bytes = attempt([], () => readBytes(file));
    if (!bytes) return;
    const data = attempt([], () => parseTomlBytes(bytes, file).data);
    if (!data) return this.#write(file, mayHaveSideEffects(bytes) ? 'this file does not parse' : bytes);
    const settings = this.#withRealFiles(stripSideEffects(data, this.#loaded.codex), dirname(file));
    this.#write(file, sameValue(settings, data) ? bytes : formatDocument(settings));
  }
}
