// Which AGENTS.md Codex reads in a folder, and how much of it.
import { join } from 'node:path';
import type { Draft } from '../../files/change/draft.ts';
import { attempt } from '../../findings/findings.ts';
import type { Codex } from '../binary/installation.ts';
import { projectFolders, type Place } from '../paths.ts';
import type { Target } from '../target.ts';
import { mergeLayers, readLayers, trustSettings, type Layer } from './layers.ts';
import { rootMarkers, trustLevel } from './trust.ts';

const DEFAULT_BUDGET = 32_768;
const FILE_NAMES = ['AGENTS.override.md', 'AGENTS.md'];

export interface InstructionSlot {
  /** The file that Codex reads here, or would read once it exists. */
  file: string;
  /** The files that `file` hides. */
  hidden: string[];
  /** How many of its bytes Codex reads. */
  budget: number;
  /** Codex reads no instructions from a project that is marked as untrusted. */
  distrusted: boolean;
}

function choose(
  folder: string,
  names: readonly string[],
  counts: (file: string) => boolean,
  draft: Draft,
): Pick<InstructionSlot, 'file' | 'hidden'> {
  const files = names.map((name) => join(folder, name));
  const file = files.find(counts) ?? join(folder, 'AGENTS.md');
  return { file, hidden: files.filter((other) => other !== file && draft.isFile(other)) };
}

/** From the project's root down to the working folder. They share one budget. */
export function projectSlots(place: Place, codex: Codex, layers: readonly Layer[], draft: Draft): InstructionSlot[] {
  const { project_doc_fallback_filenames: fallbacks, project_doc_max_bytes: limit } = mergeLayers(layers);
  const names = [...FILE_NAMES, ...(Array.isArray(fallbacks) ? fallbacks.map(String).filter(Boolean) : [])];
  const trust = trustSettings(layers, codex);
  const distrusted = trustLevel(trust, place.cwd, place.cwd, codex) === 'untrusted';
  let budget = typeof limit === 'bigint' ? Number(limit) : DEFAULT_BUDGET;
  return projectFolders(place.cwd, rootMarkers(trust)).map((folder) => {
    const slot = { ...choose(folder, names, (file) => draft.isFile(file), draft), budget, distrusted };
    budget = Math.max(0, budget - (attempt([], () => draft.read(slot.file))?.length ?? 0));
    return slot;
  });
}

/** Unlike a project's, a blank global override hides nothing, and the file is never cut. */
export function globalSlot({ codexHome }: Place, draft: Draft): InstructionSlot {
  const hasText = (file: string): boolean => draft.isFile(file) && Boolean(draft.read(file)?.toString().trim());
  return { ...choose(codexHome, FILE_NAMES, hasText, draft), budget: Infinity, distrusted: false };
}

export function slotOf({ place, scope, codex, draft }: Target): InstructionSlot {
  const slots = scope === 'project' ? projectSlots(place, codex, readLayers(place, codex, draft), draft) : [];
  return slots.at(-1) ?? globalSlot(place, draft);
}
