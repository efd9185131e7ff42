import { loadConfig } from '../../codex/loader/load-config.ts';
import { skillFindings } from '../../gate/check.ts';
import { draftGate, draftGateRemoval } from '../../gate/install.ts';
import { bundledRoles, draftBundledRemoval, draftBundledRoles } from '../../roles/edit/bundled.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';

const NEXT_STEPS = `Next:
  1. Restart Codex.
  2. Give it a task with several parts, such as "Review this branch for bugs, security and missing tests".
     It proposes one lineup and waits for your approval.
  3. For a role of your own, tell it "Use $role-creator", or run \`rolecast create\`.
\`rolecast undo\` reverses this, and so does \`rolecast setup --remove\` later on.`;

export const command: Command = {
  name: 'setup',
  flags: {
    ...SCOPE_FLAGS,
    'no-roles': { help: 'The gate only' },
    remove: { help: 'Take out what rolecast installed and you have not changed' },
  },
  writes: true,
  example: 'rolecast setup',
  async run(call) {
    const withRoles = !call.args.has('no-roles');
    if (call.args.has('remove')) {
      await call.change(call.scope(), (target) =>
        target.draft.plan([
          ...draftGateRemoval(target, { keepEdited: true }),
          ...(withRoles ? draftBundledRemoval(target) : []),
        ]),
      );
      return call.conclude('Removed. Restart Codex.', 'Nothing to remove.');
    }
    await call.change(call.scope(), (target) =>
      target.draft.plan([
        ...draftGate(target),
        ...(withRoles ? draftBundledRoles(bundledRoles(), false, target) : []),
        ...skillFindings(loadConfig(target.place, target.codex, target.draft)),
      ]),
    );
    return call.conclude(NEXT_STEPS, 'Set up already: nothing to change.');
  },
};
