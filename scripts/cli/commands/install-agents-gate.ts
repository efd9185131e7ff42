import { draftGate, draftGateRemoval } from '../../gate/install.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';

export const command: Command = {
  name: 'install-agents-gate',
  flags: { ...SCOPE_FLAGS, remove: { help: 'Take the gate out, leaving the rest as it was' } },
  writes: true,
  details: 'The gate is a short block that tells Codex when to read the cast-subagents skill.',
  example: 'install-agents-gate --scope project',
  async run(call) {
    const remove = call.args.has('remove');
    await call.change(call.scope(), (target) =>
      target.draft.plan(remove ? draftGateRemoval(target, { keepEdited: false }) : draftGate(target)),
    );
    return remove
      ? call.conclude('The gate is removed.', 'There is no gate to remove.')
      : call.conclude('The gate is in place. Restart Codex to load it.', 'The gate is up to date.');
  },
};
