// A scratch copy of what Codex loads in a place: same layout, same links, and nothing that is live or secret.
import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { ensureDirSync } from 'fs-extra/esm';
import { linkTarget, realEntry, realPath, resolveUserPath } from '../../files/paths.ts';
import { readBytes, statOrNothing } from '../../files/read.ts';
import { sameValue } from '../../files/toml/confirm.ts';
import { formatDocument } from '../../files/toml/format.ts';
import { isTable, mergeTables, parseTomlBytes, type Table } from '../../files/toml/parse.ts';
import { attempt } from '../../findings/findings.ts';
import { mergeLayers, projectLayers, scopeOf, trustSettings, type Layer } from '../loader/layers.ts';
import type { LoadedConfig } from '../loader/load-config.ts';
import { declarationsOf } from '../loader/role-discovery.ts';
import { withAbsolutePaths } from '../loader/setting-paths.ts';
import { skillFolders } from '../loader/skills.ts';
import { knownSettings } from '../loader/start-up.ts';
import { rootMarkers } from '../loader/trust.ts';
import { projectRoot } from '../paths.ts';
import { mayHaveSideEffects, stripSideEffects } from './strip-side-effects.ts';

/** The rest is passed on, since a version manager's shim may need any of it to find Codex. */
const WITHHELD_VARIABLES = /KEY|TOKEN|SECRET|PASSW|AUTH|CREDENTIAL|PROXY|^(CODEX|OPENAI|OTEL|AWS|AZURE)_/i;

export class Mirror {
  readonly #root: string;
  readonly #loaded: LoadedConfig;
  readonly #linked = new Set<string>();

  /** `root` is an empty folder, which the caller removes. `moreConfig` is added to the user's config. */
  constructor(root: string, loaded: LoadedConfig, moreConfig: Table) {
    this.#root = realPath(root);
    this.#loaded = loaded;
    const { place, layers, roles } = loaded;
    for (const folder of [place.codexHome, place.cwd]) this.#folder(folder);
    this.#markProjectRoot();
    // On Windows, older releases read the managed config from Codex's home, which moves with the mirror.
    const moved = layers.filter((each) => scopeOf(each) !== 'system' || each.folder === place.codexHome);
    for (const layer of moved) this.#copyConfig(layer, moreConfig);
    for (const file of new Set(roles.flatMap((role) => role.file ?? []))) this.#copyRoleFile(file);
    this.#linkSkills();
  }

  get cwd(): string {
    return this.#map(this.#loaded.place.cwd);
  }

  get codexHome(): string {
    return this.#map(this.#loaded.place.codexHome);
  }

  get env(): NodeJS.ProcessEnv {
    const passed = Object.entries(process.env).filter(([name]) => !WITHHELD_VARIABLES.test(name));
    return { ...Object.fromEntries(passed), CODEX_HOME: this.codexHome };
  }

  /** The same text with the user's paths in place of the mirror's. */
  unmap(text: string): string {
    if (process.platform !== 'win32') return text.replaceAll(this.#root, '');
    const [before = '', ...paths] = text.split(`${this.#root}\\`);
    return before + paths.map((path) => path.replace(/^([A-Z])\\/, '$1:\\')).join('');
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
    ensureDirSync(this.#reach(path));
  }

  #write(path: string, content: string | Buffer): void {
    const file = this.#reach(path);
    if (!existsSync(file)) writeFileSync(file, content, { mode: 0o600 });
  }

  /** Above every project layer that Codex reads. */
  #markProjectRoot(): void {
    const { place, layers, codex } = this.#loaded;
    const markers = rootMarkers(trustSettings(layers, codex)) ?? ['.git'];
    const folders = [projectRoot(place.cwd, markers), ...projectLayers(layers).map(({ folder }) => dirname(folder))];
    const [root = place.cwd] = folders.sort((left, right) => left.length - right.length);
    const marker = markers.find((name) => /^\.?\w[\w.-]*$/.test(name));
    if (marker === undefined) return;
    ensureDirSync(join(this.#map(root), marker));
    writeFileSync(join(this.#map(root), marker, 'HEAD'), 'ref: refs/heads/main\n');
  }

  /** Codex only reads a skill, and knows it by its real path, so a link serves. It unpacks its own hidden ones afresh. */
  #linkSkills(): void {
    const { place } = this.#loaded;
    const moved = skillFolders(this.#loaded).filter(
      ({ folder, scope }) => scope === 'repo' || dirname(folder) === place.codexHome,
    );
    for (const folder of new Set(moved.map((each) => each.folder))) {
      if (!statOrNothing(folder)?.isDirectory()) continue;
      this.#folder(dirname(folder));
      const copy = join(this.#reach(dirname(folder)), 'skills');
      ensureDirSync(copy);
      for (const name of readdirSync(folder).filter((each) => !each.startsWith('.'))) {
        const isFolder = statOrNothing(join(folder, name))?.isDirectory();
        if (isFolder && !existsSync(join(copy, name))) symlinkSync(join(folder, name), join(copy, name), 'junction');
      }
    }
  }

  /** Each project layer's trust is stated outright, so that it does not depend on git's files or on a path's spelling. */
  #trust(): Table {
    const entries = projectLayers(this.#loaded.layers).map(({ folder, trusted }) => [
      this.#map(dirname(folder)),
      { trust_level: trusted ? 'trusted' : 'untrusted' },
    ]);
    return { projects: Object.fromEntries(entries) };
  }

  /** Layers that come with the user's login, which the mirror lacks. */
  #accountSettings(): Table {
    const layers = this.#loaded.layers.filter(({ kind, config }) => kind === 'system' && !isAbsolute(config.file));
    return mergeLayers(layers);
  }

  #copyConfig({ kind, folder, config, faults }: Layer, more: Table): void {
    const { codex } = this.#loaded;
    this.#folder(folder);
    if (statOrNothing(join(folder, 'agents'))?.isFile()) this.#write(join(folder, 'agents'), '');
    if (faults.length > 0) return this.#write(config.file, 'this file does not parse');
    const own = kind === 'user' ? mergeTables(this.#accountSettings(), config.data) : config.data;
    // Codex only reads the files that these settings name, so they stay where they are.
    let settings = withAbsolutePaths(stripSideEffects(knownSettings(own), codex), folder);
    for (const [key, { config_file: file }] of declarationsOf(own)) {
      if (typeof file !== 'string') continue;
      // A relative path too, as enough `..` would climb out of the mirror.
      const leaves = isAbsolute(file) || file.startsWith('~') || file.includes('..');
      if (leaves)
        settings = mergeTables(settings, {
          agents: { [key]: { config_file: this.#map(resolveUserPath(folder, file)) } },
        });
    }
    const additions = Object.entries(kind === 'user' ? { ...this.#trust(), ...more } : {});
    // A value of the wrong type must stay, to stop Codex as it does the user's.
    const fitting = additions.filter(([key]) => isTable(settings[key] ?? {}));
    this.#write(config.file, formatDocument(mergeTables(settings, Object.fromEntries(fitting))));
  }

  #copyRoleFile(file: string): void {
    const bytes = attempt([], () => readBytes(file));
    if (!bytes) return;
    const data = attempt([], () => parseTomlBytes(bytes, file).data);
    if (!data) return this.#write(file, mayHaveSideEffects(bytes) ? 'this file does not parse' : bytes);
    const settings = withAbsolutePaths(stripSideEffects(data, this.#loaded.codex), dirname(file));
    this.#write(file, sameValue(settings, data) ? bytes : formatDocument(settings));
  }
}
