import { didYouMean } from '../../findings/near-miss.ts';
import { bundledRoles, draftBundledRoles, type BundledRole } from '../../roles/edit/bundled.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';
import { foldValue, UsageError } from '../input/arguments.ts';

function choose(wanted: string[] | undefined): BundledRole[] {
  const roles = bundledRoles();
  const names = roles.map(({ name }) => name);
  const unknown = wanted?.length === 0 ? '' : wanted?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(
      `No bundled role is named "${unknown}".`,
      `${didYouMean(unknown, names)}The roles: ${names.join(', ')}.`,
    );
  }
  return roles.filter(({ name }) => wanted?.includes(name) ?? true);
}

export const command: Command = {
  name: 'install-agent-roles',
  flags: {
    ...SCOPE_FLAGS,
    role: {
      value: 'NAME',
      repeatable: true,
      help: 'Only this role; may be repeated',
      suggest: () => bundledRoles().map(({ name }) => name),
    },
    overwrite: { help: 'Replace your own role or file of the same name' },
  },
  writes: true,
  example: 'install-agent-roles --role reviewer --role code-mapper',
  async run(call) {
    const chosen = choose(call.args.list('role')?.map(foldValue));
    await call.change(call.scope(), (target) =>
      target.draft.plan(draftBundledRoles(chosen, call.args.has('overwrite'), target)),
    );
    return call.conclude('Restart Codex to load the roles.', 'Nothing to change.');
  },
};
