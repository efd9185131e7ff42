import { loadConfig } from '../../codex/loader/load-config.ts';
import type { Target } from '../../codex/target.ts';
import { skillFindings } from '../../gate/check.ts';
import { draftGate, draftGateRemoval } from '../../gate/install.ts';
import { draftRegistration, draftRegistrationRemoval } from '../../mcp/registration.ts';
import { bundledRoles, draftBundledRemoval, draftBundledRoles } from '../../roles/edit/bundled.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';

const NEXT_STEPS = `Next:
  1. Restart Codex.
  2. Give it a task with several parts, such as "Review this branch for bugs, security and missing tests".
     It proposes one lineup and waits for your approval.
  3. For a role of your own, tell it "Use $role-creator", or run \`rolecast create\`.
\`rolecast undo\` reverses this, and so does \`rolecast setup --remove\` later on.`;

/** The server is registered in the user's own config, whatever the scope. */
function outsideProject(target: Target): Target {
  target.draft.confineTo(undefined);
  return target;
}

export const command: Command = {
  name: 'setup',
  flags: {
    ...SCOPE_FLAGS,
    'no-roles': { help: 'The gate only' },
    enforce: { help: 'Also register the run_role tool, so that read-only holds inside a conversation' },
    remove: { help: 'Take out what rolecast installed and you have not changed' },
  },
  writes: true,
  example: 'rolecast setup --enforce',
  async run(call) {
    const withRoles = !call.args.has('no-roles');
    const { args } = call;
    if (args.has('remove')) {
      await call.change(call.scope(), (target) => {
        const findings = [
          ...draftGateRemoval(target, { keepEdited: true }),
          ...(withRoles ? draftBundledRemoval(target) : []),
        ];
        // The server is the user's, and other projects may still use it.
        if (target.scope === 'global' || args.has('enforce')) draftRegistrationRemoval(outsideProject(target));
        return target.draft.plan(findings);
      });
      return call.conclude('Removed. Restart Codex.', 'Nothing to remove.');
    }
    await call.change(call.scope(), (target) => {
      const findings = [...draftGate(target), ...(withRoles ? draftBundledRoles(bundledRoles(), false, target) : [])];
      return target.draft.plan([
        ...findings,
        ...(args.has('enforce') ? draftRegistration(outsideProject(target)) : []),
        ...skillFindings(loadConfig(target.place, target.codex, target.draft)),
      ]);
    });
    return call.conclude(NEXT_STEPS, 'Set up already: nothing to change.');
  },
};
