// What `run` gives a role. The user starts it, so the role and the flag may override the user's defaults.
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { info, refuse, warning, type Finding } from '../findings/findings.ts';
import { accessOf, askedBy, describeAccess, namedSandbox, type SandboxMode } from './access.ts';
import { fullAccessSandbox } from './choose-sandbox.ts';
import { allowsWritesIn, profileLimits, roleProfile, withProjectWritable } from './permissions.ts';
import type { RunPlan } from './run-role.ts';
import { resolveRole, type RunnableRole } from './runnable-role.ts';
import { threadSettings } from './thread-settings.ts';

export interface RunChoice {
  role: string;
  /** The user's own choice, which wins over the role's. */
  sandboxMode?: SandboxMode;
  /** What a handoff says of writing. */
  handoffWrites?: boolean;
}

const FLAG_HINT = 'To let it write, pass --sandbox-mode workspace-write.';

function chooseMode(
  role: RunnableRole,
  loaded: LoadedConfig,
  { sandboxMode, handoffWrites }: RunChoice,
  findings: Finding[],
): SandboxMode {
  if (handoffWrites === false) {
    const detail = { hint: 'Set `write_policy: write-capable` in the handoff to let it write.' };
    if (sandboxMode && sandboxMode !== 'read-only') {
      findings.push(
        warning('runs-read-only', 'The handoff allows no writes, so --sandbox-mode has no effect.', detail),
      );
    }
    return 'read-only';
  }
  if (sandboxMode) return sandboxMode;
  const named = namedSandbox(role, loaded);
  if (named === 'danger-full-access') {
    refuse('full-access-refused', `The role ${role.name} asks for full access, with no sandbox.`, {
      hint: 'Allow it with --sandbox-mode danger-full-access, or choose a narrower mode with that flag.',
    });
  }
  const detail = { role: role.name, hint: FLAG_HINT };
  const profile = roleProfile(role, loaded);
  if (handoffWrites && named !== 'workspace-write') {
    findings.push(warning('runs-read-only', 'The handoff allows writes, but the role does not.', detail));
  } else if (profile && named === 'read-only') {
    findings.push(
      info(
        'runs-read-only',
        `With its permission profile ${profile.name}, the role cannot write in the project.`,
        detail,
      ),
    );
  }
  return named ?? 'read-only';
}

export function planRun(choice: RunChoice, loaded: LoadedConfig): RunPlan {
  const { cwd } = loaded.place;
  const role = resolveRole(loaded, choice.role);
  const findings = [...role.findings];
  const mode = chooseMode(role, loaded, choice, findings);
  const limits = profileLimits(role, loaded).map((limit) =>
    choice.sandboxMode === 'workspace-write' ? withProjectWritable(limit, cwd) : limit,
  );
  const forbidding = mode === 'workspace-write' ? limits.find((limit) => !allowsWritesIn(limit, cwd)) : undefined;
  if (forbidding) {
    const hint = forbidding.owner === 'administrator' ? 'Ask your administrator.' : FLAG_HINT;
    const message = `The permission profile ${forbidding.name} (\`default_permissions\`) allows no writes in the project, so the role runs read-only.`;
    findings.push(warning('runs-read-only', message, { ...forbidding.location, hint }));
  }
  const access = accessOf(role, loaded, mode === 'read-only' || forbidding ? [] : ['.'], limits);
  const isDefault = (choice.sandboxMode ?? choice.handoffWrites ?? namedSandbox(role, loaded)) === undefined;
  const isFull = mode === 'danger-full-access';
  return {
    settings: threadSettings(role, loaded, access, isFull ? fullAccessSandbox(loaded) : undefined),
    access: isFull ? 'full access' : describeAccess(access),
    note: isDefault ? `The role names no sandbox. ${FLAG_HINT}` : undefined,
    asked: { ...askedBy(role, loaded), sandbox: mode },
    findings,
  };
}
