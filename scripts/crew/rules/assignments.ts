// Turns a request for an agent into the access that it gets.
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PROTECTED_NAMES } from '../../codex/file-rules.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { GLOB_CHARACTERS } from '../../codex/loader/permission-profiles.ts';
import { ancestors, isInside, portableRelative, realPath } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';
import { errorCode, refuse } from '../../findings/findings.ts';
import { accessOf, namedSandbox, narrowed, type Access } from '../../runner/access.ts';
import { allowsWritesIn, profileLimits } from '../../runner/permissions.ts';
import { resolveRole } from '../../runner/runnable-role.ts';
import { inlineCommand, TASK_PLACEHOLDER } from '../../shell/command-line.ts';
import type { AssignmentRequest } from './requests.ts';
import type { Assignment } from './state.ts';

export function covers(outer: string, inner: string): boolean {
  return outer === '.' || `${inner}/`.startsWith(`${outer}/`);
}

function refuseFolder(path: string, cause: string, hint = 'Name a folder of the project.'): never {
  return refuse('invalid-folder', `"${path}" cannot be given for writing: ${cause}.`, { hint });
}

/** Where the path really leads, relative to the project. */
function projectFolder(cwd: string, path: string): string {
  const plain = path
    .trim()
    .replaceAll('\\', '/')
    .replace(/(^|\/)\*\*$/, '$1.');
  if (/[\0-\x1f]/.test(plain)) refuseFolder(path, 'it has a control character');
  const real = realPath(resolve(cwd, plain));
  if (!isInside(cwd, real)) refuseFolder(path, 'it leads outside the project');
  const folder = portableRelative(cwd, real) || '.';
  if (GLOB_CHARACTERS.test(folder)) refuseFolder(path, 'Codex would read it as a pattern', 'Name the folder above it.');
  if (folder.split('/').some((part) => PROTECTED_NAMES.includes(part.toLowerCase()))) {
    refuseFolder(path, 'Codex keeps it read-only');
  }
  const nearest = ancestors(real).map(statOrNothing).find(Boolean);
  if (!nearest?.isDirectory())
    refuseFolder(path, "Codex's sandbox opens folders, not files", 'Name the folder that holds it.');
  return folder;
}

/** `limit` is the parent's access. Without one, the user approves this very grant. */
export function createAssignment(loaded: LoadedConfig, request: AssignmentRequest, limit?: Access): Assignment {
  const role = resolveRole(loaded, request.role?.trim() ?? 'default');
  const sandbox = namedSandbox(role, loaded);
  if (sandbox === 'danger-full-access') {
    refuse('full-access-refused', `The role ${role.name} asks for full access, which no agent of a crew gets.`, {
      hint: `Choose another role, or use ${inlineCommand('run', role.name, TASK_PLACEHOLDER, { 'sandbox-mode': sandbox })}.`,
    });
  }
  const usual = sandbox === 'workspace-write' ? (limit?.writable ?? ['.']) : [];
  const writable = [...new Set((request.writes ?? usual).map((path) => projectFolder(loaded.place.cwd, path)))];
  if (sandbox === 'read-only' && writable.length > 0) {
    refuse('access-refused', `The role ${role.name} is read-only.`, {
      hint: 'Choose another role, or leave out `writes`.',
    });
  }
  const beyond = limit && writable.find((folder) => !limit.writable.some((allowed) => covers(allowed, folder)));
  if (beyond) {
    refuse('access-refused', `${request.name} cannot write in "${beyond}", since its parent cannot.`, {
      hint: `The parent may write in: ${limit.writable.join(', ') || 'nothing'}.`,
    });
  }
  for (const profile of profileLimits(role, loaded)) {
    const closed = writable.find((folder) => !allowsWritesIn(profile, join(loaded.place.cwd, folder)));
    if (closed === undefined) continue;
    refuse(
      'access-refused',
      `The permission profile ${profile.name} (\`default_permissions\`) allows no writes in "${closed}".`,
      {
        ...profile.location,
        hint: 'Choose another folder, or leave out `writes`.',
      },
    );
  }
  const access = accessOf(role, loaded, writable);
  const { name, task } = request;
  return {
    name,
    task,
    role: role.name,
    dependsOn: [...new Set(request.depends_on)],
    access: limit ? narrowed(access, limit) : access,
  };
}

/** The sandbox opens only folders that exist. One may also have become a link since it was approved. */
export function prepareFolders(cwd: string, { writable }: Access): void {
  for (const folder of writable) {
    if (projectFolder(cwd, folder) !== folder) refuseFolder(folder, 'it now leads to another folder');
    try {
      mkdirSync(join(cwd, folder), { recursive: true });
    } catch (thrown) {
      refuseFolder(folder, `it cannot be made (${errorCode(thrown)})`);
    }
  }
}
