import { join, relative } from 'node:path';
import { scopeFolder } from '../../codex/paths.ts';
import { Draft } from '../../files/change/draft.ts';
import { isInside, realEntry, realPath, resolveUserPath, withDiskCase } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';
import { Destination } from '../../roles/edit/destination.ts';
import { planInstall } from '../../roles/edit/install.ts';
import { canDeclare } from '../../roles/edit/name.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';
import { UsageError } from '../input/arguments.ts';
import { chosenLayer, CONFIG_FLAG } from '../input/config-flag.ts';
import { DESCRIPTION_FLAG, NAME_FLAG, nameInFile, requireAnswers, requireUsableName } from '../input/role-flags.ts';

/** From the working folder or else, as in a declaration, from the config's; spelt as a path below the config's if it is. */
function roleFile(typed: string, folder: string): string {
  const candidates = [process.cwd(), folder].map((base) => resolveUserPath(base, typed));
  const file = withDiskCase(candidates.find((each) => statOrNothing(each)) ?? resolveUserPath(process.cwd(), typed));
  const [real, realAgents] = [realEntry(file), realPath(join(folder, 'agents'))];
  return isInside(realAgents, real) ? join(folder, 'agents', relative(realAgents, real)) : file;
}

export const command: Command = {
  name: 'install-role',
  flags: {
    ...NAME_FLAG,
    ...DESCRIPTION_FLAG,
    'role-config-file': { value: 'FILE', help: 'The role file to declare' },
    ...CONFIG_FLAG,
    ...SCOPE_FLAGS,
    'update-existing': { help: 'Change a declaration that exists' },
    'enable-multi-agent': { help: 'Set features.multi_agent = true even where Codex does not need it' },
    'disable-multi-agent': { help: 'Leave features.multi_agent alone even where Codex needs it' },
  },
  writes: true,
  example:
    'install-role --scope project --role-name scout --description "Finds where things are" --role-config-file .codex/agents/scout.toml',
  async run(call) {
    const { args } = call;
    const [name, typed] = [args.word('role-name'), args.word('role-config-file') && args.text('role-config-file')];
    requireAnswers({ 'role-name': name, 'role-config-file': typed });
    if (args.has('enable-multi-agent') && args.has('disable-multi-agent')) {
      throw new UsageError('--enable-multi-agent does not go with --disable-multi-agent.');
    }
    const { place, scope } = chosenLayer(call);
    const input = {
      name: name ?? '',
      description: args.word('description'),
      file: roleFile(typed ?? '', scopeFolder(place, scope)),
      updateExisting: args.has('update-existing'),
      multiAgent: args.has('enable-multi-agent')
        ? 'enable'
        : args.has('disable-multi-agent')
          ? 'leave'
          : 'where-needed',
    } as const;
    const codex = await call.codex();
    const exists = (role: string): boolean =>
      nameInFile(input.file) === role ||
      new Destination({ place, scope, codex, draft: new Draft() }).existing(role) !== undefined;
    requireUsableName(name, (role) => canDeclare(role) && exists(role));
    await call.change(scope, (target) => planInstall(input, target), place);
    return call.conclude(`${name} is installed. Restart Codex to load it.`, `${name} is installed already.`);
  },
};
