// What Codex itself says of a place. codex/app-server/ask.ts gets it.
import type { Table } from '../../files/toml/parse.ts';
import type { Model } from '../binary/catalogue.ts';
import type { LayerKind } from './layers.ts';
import type { Skill } from './skills.ts';

export interface ReportedLayer {
  kind: LayerKind;
  /** For a layer that has no file, such as one from device management, a description. */
  file: string;
  trusted: boolean;
  settings: Table;
}

export interface CodexReport {
  /** Lowest first, and without the profile's, which the app server does not take. */
  layers: ReportedLayer[];
  /** With the keys of requirements.toml. */
  requirements: Table;
  models?: Model[];
  skills?: Skill[];
  /** The file of a hook that could approve what an agent asks for. */
  approvalHook?: string;
  /** Why Codex drops roles, in its own words. It says this once, when it starts. */
  roleWarnings?: string[];
}
