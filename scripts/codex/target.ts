import type { Draft } from '../files/change/draft.ts';
import type { Codex } from './binary/installation.ts';
import type { Place, Scope } from './paths.ts';

/** Where a change goes, for which Codex, and the draft that collects it. */
export interface Target {
  place: Place;
  scope: Scope;
  codex: Codex;
  draft: Draft;
}
