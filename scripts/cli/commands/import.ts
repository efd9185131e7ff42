import { resolveUserPath } from '../../files/paths.ts';
import { planImport } from '../../roles/import/plan.ts';
import { readSources } from '../../roles/import/read-sources.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';

export const command: Command = {
  name: 'import',
  operands: { usage: 'PATH...', min: 1, max: Infinity },
  flags: {
    ...SCOPE_FLAGS,
    role: { value: 'NAME', repeatable: true, help: 'Only this role; may be repeated' },
    'drop-retired-models': { help: "Leave out a model that Codex no longer has, so that the parent's is used" },
    overwrite: { help: 'Replace your own role or file of the same name' },
  },
  writes: true,
  details: 'Each PATH is a file or a folder. Nothing is installed unless every chosen role is valid.',
  example: 'rolecast import .claude/agents --dry-run',
  async run(call) {
    const { args } = call;
    const paths = args.positionals.map((path) => resolveUserPath(process.cwd(), path));
    const sources = readSources(paths, await call.codex());
    const options = {
      names: args.list('role'),
      overwrite: args.has('overwrite'),
      dropRetiredModels: args.has('drop-retired-models'),
    };
    const { imported } = await call.change(call.scope(), (target) => planImport(sources, options, target));
    if (call.failed)
      return { lines: ['Nothing was imported. Mend the errors, or choose the other roles with --role.'] };
    const count = imported.length === 1 ? '1 role' : `${imported.length} roles`;
    return { ...call.conclude(`Imported ${count}. Restart Codex.`, 'Nothing to change.'), fields: { imported } };
  },
};
