// Who calls `run_role`, as Codex tells it in a call's `_meta`. The model has no say in any of this.
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as v from 'valibot';
import { FILE_ACCESS, type FileRule } from '../codex/file-rules.ts';
import { linkTarget, realPath } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { refuse } from '../findings/findings.ts';

/** A server that declares this capability is told its caller's sandbox. */
export const SANDBOX_META = 'codex/sandbox-state-meta';

const text = v.fallback(v.optional(v.string()), undefined);
const PathSchema = v.variant('type', [
  v.object({ type: v.literal('path'), path: v.string() }),
  v.object({ type: v.literal('glob_pattern'), pattern: v.string() }),
  v.object({ type: v.literal('special'), value: v.object({ kind: v.string(), subpath: v.nullish(v.string()) }) }),
]);
const ProfileSchema = v.variant('type', [
  v.object({ type: v.picklist(['disabled', 'external']) }),
  v.object({
    type: v.literal('managed'),
    file_system: v.variant('type', [
      v.object({ type: v.literal('unrestricted') }),
      v.object({
        type: v.literal('restricted'),
        entries: v.array(v.object({ path: PathSchema, access: v.picklist([...FILE_ACCESS, 'none']) })),
      }),
    ]),
  }),
]);
const MetaSchema = v.object({
  threadId: text,
  'x-codex-turn-metadata': v.fallback(v.optional(v.object({ model: text, reasoning_effort: text })), undefined),
  'codex/sandbox-launcher': v.fallback(v.optional(v.object({ codexExecutable: text })), undefined),
  [SANDBOX_META]: v.fallback(
    v.optional(v.object({ sandboxCwd: text, codexLinuxSandboxExe: text, permissionProfile: v.optional(v.unknown()) })),
    undefined,
  ),
});

export interface Caller {
  cwd: string;
  threadId?: string;
  model?: string;
  effort?: string;
  /** Its Codex. */
  program?: string;
  /** What its sandbox allows. Undefined where Codex does not tell. */
  files?: FileRule[];
}

function toPath(pathOrUrl: string): string {
  return pathOrUrl.startsWith('file:') ? fileURLToPath(pathOrUrl) : pathOrUrl;
}

function toRules(profile: unknown, cwd: string): FileRule[] {
  const { success, output } = v.safeParse(ProfileSchema, profile);
  if (!success) {
    return refuse(
      'limit-not-held',
      "Codex describes the caller's sandbox in a form that this rolecast cannot read, so nothing ran.",
      {
        hint: 'Update rolecast. Until then, use spawn_agent.',
      },
    );
  }
  if (output.type !== 'managed' || output.file_system.type === 'unrestricted')
    return [{ path: ':root', access: 'write' }];
  return output.file_system.entries.map(({ path, access: given }): FileRule => {
    const access = given === 'none' ? 'deny' : given;
    if (path.type === 'path') return { path: toPath(path.path), access };
    if (path.type === 'glob_pattern') return { path: resolve(cwd, path.pattern), access: 'deny', glob: true };
    const { kind, subpath } = path.value;
    return { path: /^(project|workspace)_roots$/.test(kind) ? join(cwd, subpath ?? '') : `:${kind}`, access };
  });
}

export function readCaller(meta: unknown): Caller {
  const {
    threadId,
    [SANDBOX_META]: sandbox,
    'x-codex-turn-metadata': turn,
    'codex/sandbox-launcher': launcher,
  } = v.parse(MetaSchema, meta ?? {});
  // Codex starts a server in the conversation's folder.
  const cwd = realPath(toPath(sandbox?.sandboxCwd ?? process.cwd()));
  const helper = sandbox?.codexLinuxSandboxExe;
  return {
    cwd,
    threadId,
    model: turn?.model,
    effort: turn?.reasoning_effort,
    // The sandbox's helper is a link to the binary. A Codex that was updated meanwhile is gone from both.
    program: [launcher?.codexExecutable, helper && linkTarget(helper)].find(
      (path) => path && statOrNothing(path)?.isFile(),
    ),
    files: sandbox?.permissionProfile ? toRules(sandbox.permissionProfile, cwd) : undefined,
  };
}
