import { join } from 'node:path';
import { findRole, loadConfig } from '../../codex/loader/load-config.ts';
import { projectRoot } from '../../codex/paths.ts';
import { isInside } from '../../files/paths.ts';
import { planRoleFile } from '../../roles/edit/write.ts';
import { OUTSIDE_FLAG, type Command } from '../command.ts';
import {
  describeSettings,
  nameInFile,
  readRoleFlags,
  requireAnswers,
  requireUsableName,
  ROLE_FLAGS,
} from '../input/role-flags.ts';

export const command: Command = {
  name: 'write-role-config',
  flags: { output: { value: 'FILE', help: 'The role file to write' }, ...ROLE_FLAGS, ...OUTSIDE_FLAG },
  writes: true,
  details:
    'Needs --output, --role-name, --model, --reasoning and the instructions.\nIn a file that exists, only the keys that you give change.',
  example:
    'write-role-config --output .codex/agents/scout.toml --role-name scout --model inherit --reasoning high --developer-instructions "Cite file and line."',
  async run(call) {
    const codex = await call.codex();
    const input = readRoleFlags(call.args, codex);
    const { name, model, effort, instructions } = input;
    const output = call.args.path('output');
    requireUsableName(
      name,
      (role) => nameInFile(output) === role || findRole(loadConfig(call.place(), codex), role) !== undefined,
    );
    requireAnswers({ output, 'role-name': name, model, reasoning: effort, 'developer-instructions': instructions });
    const [file, { cwd, codexHome }] = [output ?? '', call.place()];
    const inProject =
      [cwd, projectRoot(cwd)].some((folder) => isInside(join(folder, '.codex'), file)) && !isInside(codexHome, file);
    const plan = await call.change(inProject ? 'project' : 'global', (target) =>
      planRoleFile({ ...input, name: name ?? '' }, file, target),
    );
    return call.failed ? {} : describeSettings(plan.settings);
  },
};
