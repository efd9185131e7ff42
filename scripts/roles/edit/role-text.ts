// From what the user asked for to a role file's text: those keys, and no others.
import { dirname, isAbsolute, resolve } from 'node:path';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { isInside, portableRelative } from '../../files/paths.ts';
import type { TomlEdit } from '../../files/toml/confirm.ts';
import { editToml, newToml } from '../../files/toml/edit.ts';
import type { TomlFile, Value } from '../../files/toml/parse.ts';
import { warning, type Finding } from '../../findings/findings.ts';
import { mcpEdits, type McpChoice } from './mcp-edits.ts';

export const INHERIT = 'inherit';

/** What is undefined stays as it is. */
export interface RoleInput {
  name: string;
  description?: string;
  model?: string;
  effort?: string;
  instructions?: string;
  nicknames?: string[];
  sandboxMode?: string;
  networkAccess?: boolean;
  writableRoots?: string[];
  webSearch?: string;
  mcp?: McpChoice;
}

/** The user means a path from the working folder, but Codex reads it from the role file's. */
function writableRoot(root: string, file: string, { place }: LoadedConfig): string {
  if (isAbsolute(root) || root.startsWith('~')) return root;
  const inProject = isInside(place.cwd, file) && !isInside(place.codexHome, file);
  return inProject ? portableRelative(dirname(file), resolve(place.cwd, root)) || '.' : resolve(place.cwd, root);
}

function plainEdits(input: RoleInput, file: string, loaded: LoadedConfig): TomlEdit[] {
  const values: Record<string, Value | undefined> = {
    name: input.name,
    description: input.description,
    nickname_candidates: input.nicknames,
    model: input.model,
    model_reasoning_effort: input.effort,
    sandbox_mode: input.sandboxMode,
    web_search: input.webSearch,
    developer_instructions: input.instructions,
    'sandbox_workspace_write.network_access': input.networkAccess,
    'sandbox_workspace_write.writable_roots': input.writableRoots?.map((root) => writableRoot(root, file, loaded)),
  };
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ({
      path: key.split('.'),
      value: key.startsWith('model') && value === INHERIT ? undefined : value,
    }));
}

/** `base` is the file as it stands, or a template. An empty one makes a new file. */
export function roleText(input: RoleInput, base: TomlFile, loaded: LoadedConfig, findings: Finding[]): TomlFile {
  const edits = [
    ...plainEdits(input, base.file, loaded),
    ...(input.mcp ? mcpEdits(input.mcp, base.data, loaded, findings) : []),
  ];
  const toml = base.text === '' ? newToml(base.file, edits) : editToml(base, edits);
  if ((input.networkAccess || input.writableRoots) && toml.data.sandbox_mode !== 'workspace-write') {
    const message = 'Network access and writable roots count only in the `workspace-write` sandbox.';
    findings.push(
      warning('needs-workspace-write', message, { file: base.file, hint: 'Add --sandbox-mode workspace-write.' }),
    );
  }
  return toml;
}
