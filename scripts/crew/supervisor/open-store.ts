// The state that a starting supervisor takes up: the last one, or a new one.
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Place } from '../../codex/paths.ts';
import { renameOver } from '../../files/durable.ts';
import { isInside } from '../../files/paths.ts';
import { refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { newState, type Limits } from '../rules/state.ts';
import { crewFile } from './folder.ts';
import { readState } from './state-file.ts';
import { Store } from './store.ts';

function archive(codexHome: string): void {
  // The state goes last: without it, output that stayed behind would pass to new agents.
  const files = (['output', 'memory', 'state'] as const).map((name) => crewFile(codexHome, name)).filter(existsSync);
  if (files.length === 0) return;
  const folder = join(crewFile(codexHome, 'archive'), new Date().toISOString().replace(/[-:]/g, ''));
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const file of files) renameOver(file, join(folder, basename(file)));
}

export function requireSameProject(crewPath: string, cwd: string): void {
  if (isInside(crewPath, cwd)) return;
  refuse('other-project', `The crew works in ${crewPath}, and there is one crew for each Codex home.`, {
    hint: `Go on there with ${inlineCommand('crew start', { path: crewPath })}, or stop the crew and begin anew here with ${inlineCommand('crew start --fresh')}.`,
  });
}

export function openStore({ codexHome, cwd }: Place, limits: Partial<Limits>, fresh: boolean): Store {
  if (fresh) archive(codexHome);
  const state = readState(crewFile(codexHome, 'state')) ?? newState(cwd);
  // A crew that was never given anything belongs to no folder yet.
  if (state.lastId + state.lastProjectId === 0) state.cwd = cwd;
  requireSameProject(state.cwd, cwd);
  Object.assign(state.limits, limits);
  mkdirSync(crewFile(codexHome, 'output'), { recursive: true, mode: 0o700 });
  return new Store(codexHome, state);
}
