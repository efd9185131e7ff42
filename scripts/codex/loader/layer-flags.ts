import { dirname } from 'node:path';
import type { FlagValues } from '../../shell/command-line.ts';
import type { Layer } from './layers.ts';

/** The flags with which a command writes to this layer. */
export function layerFlags({ kind, folder }: Layer): FlagValues {
  return kind === 'project' ? { scope: 'project', path: dirname(folder) } : {};
}
