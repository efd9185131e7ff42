import { planRemove } from '../../roles/edit/remove.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';

export const command: Command = {
  name: 'remove',
  operands: { usage: 'ROLE', min: 1, max: 1, suggest: 'roles' },
  flags: SCOPE_FLAGS,
  writes: true,
  details: 'Its file stays if another role uses it, or if it is your own and outside agents/.',
  example: 'remove reviewer --dry-run',
  async run(call) {
    const name = call.args.positionals[0]?.trim() ?? '';
    await call.change(call.scope(), (target) => planRemove(name, target));
    return call.conclude(`Removed. Restart Codex. ${inlineCommand('undo')} brings it back.`, 'Nothing to change.');
  },
};
