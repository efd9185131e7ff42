import { dirname } from 'node:path';
import { attempt, refuse, type Finding } from '../../findings/findings.ts';
import { requireRoomForFolder } from '../folders.ts';
import { LIMITS } from '../limits.ts';
import { isInside, linkTarget, realEntry, realPath } from '../paths.ts';
import { readBytes, refuseTooLarge, statOrNothing } from '../read.ts';
import type { TomlEdit } from '../toml/confirm.ts';
import { editToml } from '../toml/edit.ts';
import { parseTomlBytes, type TomlFile } from '../toml/parse.ts';
import { sortPaths, walkFiles } from '../walk.ts';
import { readEntry, sameEntry, type Change, type Entry } from './entry.ts';

/** What a subject returns. It is applied only if no finding is an error. */
export interface Plan {
  changes: Change[];
  findings: Finding[];
  /** The id of the change that this one reverses. */
  undoes?: string;
}

/** The disk as it will be: reads see the writes planned so far, so a result can be checked before it exists. */
export class Draft {
  readonly #changes = new Map<string, Change>();
  /** A change's `before` is what planning first saw, so that an edit made since is noticed. */
  readonly #firstRead = new Map<string, Buffer | undefined>();
  readonly #parsed = new WeakMap<Buffer, TomlFile>();
  readonly #realNames = new Map<string, string[]>();
  #boundary: string | undefined;

  /** From now on, refuses writes that land outside `folder`. Undefined lifts that. */
  confineTo(folder: string | undefined): this {
    this.#boundary = folder === undefined ? undefined : realPath(folder);
    return this;
  }

  #planned(path: string): Change | undefined {
    if (this.#changes.size === 0) return undefined;
    const names = this.#realNames.get(path) ?? attempt([], () => this.#findRealNames(path)) ?? [];
    this.#realNames.set(path, names);
    return names.map((name) => this.#changes.get(name)).find(Boolean);
  }

  /** The entry itself, and then what it leads to. */
  #findRealNames(path: string): string[] {
    return linkTarget(path) === undefined ? [realPath(path)] : [realEntry(path), realPath(path)];
  }

  read(path: string): Buffer | undefined {
    const planned = this.#planned(path);
    if (planned) return planned.after?.bytes;
    if (!this.#firstRead.has(path)) this.#firstRead.set(path, readBytes(path));
    return this.#firstRead.get(path);
  }

  /** A missing file reads as an empty one. */
  readToml(path: string): TomlFile {
    const bytes = this.read(path) ?? Buffer.alloc(0);
    const known = this.#parsed.get(bytes);
    const toml = known?.file === path ? known : parseTomlBytes(bytes, path);
    this.#parsed.set(bytes, toml);
    return toml;
  }

  isFile(path: string): boolean {
    const planned = this.#planned(path);
    return planned ? planned.after !== null : statOrNothing(path)?.isFile() === true;
  }

  isLink(path: string): boolean {
    return linkTarget(path) !== undefined && !this.#changes.has(realEntry(path));
  }

  isFolder(path: string): boolean {
    return statOrNothing(path)?.isDirectory() ?? this.#createdBelow(path).length > 0;
  }

  #createdBelow(folder: string): string[] {
    if (this.#changes.size === 0) return [];
    const real = realPath(folder);
    return this.changes()
      .filter(({ path, before }) => !before && isInside(real, path))
      .map(({ path }) => folder + path.slice(real.length));
  }

  filesBelow(folder: string): string[] {
    const files = walkFiles(folder);
    if (this.#changes.size === 0) return files;
    return sortPaths([...files.filter((file) => this.isFile(file)), ...this.#createdBelow(folder)]);
  }

  #before(path: string, target: string): Entry {
    const now = readEntry(target);
    if (now?.link !== undefined || !this.#firstRead.has(path)) return now;
    const bytes = this.#firstRead.get(path);
    return bytes ? { bytes, mode: now?.mode } : null;
  }

  #plan(path: string, target: string, bytes: Buffer | undefined): void {
    if (bytes && bytes.length > LIMITS.fileBytes) refuseTooLarge(path);
    const earlier = this.#changes.get(target);
    const before = earlier ? earlier.before : this.#before(path, target);
    const after = bytes ? { bytes, mode: before?.mode ?? statOrNothing(path)?.mode } : null;
    if (sameEntry(before, after)) return void this.#changes.delete(target);
    if (this.#boundary !== undefined && !isInside(this.#boundary, target)) {
      refuse('outside-project', `This leads outside the project, to ${target}.`, {
        file: path,
        hint: 'If you trust that place, pass --allow-outside.',
      });
    }
    if (after && !before) requireRoomForFolder(dirname(target));
    this.#changes.set(target, { path: target, before, after });
  }

  /** Writes through a link, which stays a link. */
  write(path: string, content: string | Buffer): void {
    this.#plan(path, this.isLink(path) ? realPath(path) : realEntry(path), Buffer.from(content));
  }

  /** Puts a regular file at the path, in place of a link if there is one. */
  replace(path: string, content: string | Buffer): void {
    this.#plan(path, realEntry(path), Buffer.from(content));
  }

  /** Removes a link itself, never its target. */
  remove(path: string): void {
    this.#plan(path, realEntry(path), undefined);
  }

  editToml(path: string, edits: readonly TomlEdit[]): void {
    const before = this.readToml(path);
    const after = editToml(before, edits);
    if (after === before) return;
    this.write(path, after.text);
    const written = this.read(path);
    if (written) this.#parsed.set(written, after);
  }

  changes(): Change[] {
    return [...this.#changes.values()];
  }

  plan(findings: Finding[] = []): Plan {
    return { changes: this.changes(), findings };
  }
}
