import { join } from 'node:path';

/** A path inside the installed package. This source file and the bundles both sit two folders below its root. */
export function packagePath(...segments: string[]): string {
  return join(import.meta.dirname, '..', '..', ...segments);
}
