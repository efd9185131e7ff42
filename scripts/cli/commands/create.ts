import { versionHas } from '../../codex/binary/versions.ts';
import { SCOPES, type Scope } from '../../codex/paths.ts';
import { Draft } from '../../files/change/draft.ts';
import { textAt, type TomlFile } from '../../files/toml/parse.ts';
import { planCreate, type CreatePlan } from '../../roles/edit/create.ts';
import { Destination } from '../../roles/edit/destination.ts';
import { canDeclare } from '../../roles/edit/name.ts';
import type { RoleInput } from '../../roles/edit/role-text.ts';
import { readTemplate, templateNames } from '../../roles/edit/templates.ts';
import { commandLine, inlineCommand, TASK_PLACEHOLDER } from '../../shell/command-line.ts';
import { SCOPE_FLAGS, type Call, type Command } from '../command.ts';
import { describeSettings, readRoleFlags, requireAnswers, requireUsableName, ROLE_FLAGS } from '../input/role-flags.ts';
import { isInteractive } from '../output/terminal.ts';

async function collect(call: Call, template: TomlFile | undefined): Promise<{ input: RoleInput; scope: Scope }> {
  const codex = await call.codex();
  const input = readRoleFlags(call.args, codex);
  const asker = async (): Promise<typeof import('../input/ask-role.ts') | undefined> =>
    !call.args.has('json') && isInteractive() ? import('../input/ask-role.ts') : undefined;
  const name = input.name ?? (await (await asker())?.askName());
  const scope = call.args.choice('scope', SCOPES) ?? (await (await asker())?.askScope());
  const exists = (role: string, where: Scope): boolean =>
    new Destination({ place: call.place(), scope: where, codex, draft: new Draft() }).existing(role) !== undefined;
  const canRegister = (role: string): boolean => versionHas('standaloneFiles', codex) || canDeclare(role);
  // With no scope, it is the scope that is reported as missing.
  requireUsableName(
    name,
    (role) => canRegister(role) && (scope ? exists(role, scope) : call.args.has('update-existing')),
  );
  const isUpdate = call.args.has('update-existing') && !template && name && scope;
  // An update needs only what changes.
  if (isUpdate && exists(name, scope)) {
    return { input: { ...input, name }, scope };
  }
  const given = (key: string): string | undefined => textAt(template?.data, key);
  input.description ??= given('description') ?? (await (await asker())?.askText('When should the parent use it'));
  input.model ??= given('model') ?? (await (await asker())?.askModel(codex));
  input.effort ??= given('model_reasoning_effort') ?? (await (await asker())?.askEffort(codex, input.model));
  input.instructions ??= given('developer_instructions') ?? (await (await asker())?.askText('Instructions'));
  const { description, model, effort, instructions } = input;
  requireAnswers({
    'role-name': name,
    scope,
    description,
    model,
    reasoning: effort,
    'developer-instructions': instructions,
  });
  return { input: { ...input, name: name ?? '' }, scope: scope ?? 'global' };
}

/** Ends with the route on which the role's limits are enforced. */
function howToUse(name: string, { spawn, limits, hasRunRole }: CreatePlan): string[] {
  const spawning = ['Once Codex has been restarted, this spawns it:', `  spawn_agent(${JSON.stringify(spawn)})`];
  if (limits === 'none') return spawning;
  const inTerminal = `in a terminal: ${commandLine('run', name, TASK_PLACEHOLDER)}`;
  if (limits === 'writer') return [...spawning, `A spawn does not enforce its limits. They hold ${inTerminal}`];
  const toolCall = `  run_role(${JSON.stringify({ role: name, task: TASK_PLACEHOLDER })})`;
  return [
    ...spawning,
    `A spawn does not enforce its limits. They hold ${inTerminal}`,
    hasRunRole
      ? 'They hold in a conversation too, with no restart:'
      : `After ${inlineCommand('setup --enforce')}, they hold in a conversation too:`,
    toolCall,
  ];
}

export const command: Command = {
  name: 'create',
  flags: {
    ...ROLE_FLAGS,
    ...SCOPE_FLAGS,
    scope: { value: 'global|project', help: 'For you everywhere, or for one project' },
    template: {
      value: 'NAME',
      help: 'Start from minimal, restricted, full or frontend-architecture',
      suggest: templateNames,
    },
    'update-existing': { help: 'Change a role that exists: only the keys that you give' },
  },
  writes: true,
  details:
    'Needs --role-name, --scope, --description, --model, --reasoning and the instructions.\nOn a terminal it asks for what is missing.',
  example:
    'create --scope global --role-name scout --description "Finds where things are" --model inherit --reasoning high --developer-instructions "Cite file and line."',
  async run(call) {
    const templateName = call.args.has('template') && call.args.choice('template', templateNames());
    const template = templateName ? readTemplate(templateName) : undefined;
    const { input, scope } = await collect(call, template);
    const options = { template, updateExisting: call.args.has('update-existing') };
    const plan = await call.change(scope, (target) => planCreate(input, options, target));
    const { settings, file, spawn } = plan;
    if (call.failed) return {};
    const { lines, fields } = describeSettings(settings);
    const verdict = `${input.name} is valid for Codex ${(await call.codex()).version}.`;
    return { fields: { ...fields, file, spawn }, lines: [...lines, '', verdict, ...howToUse(input.name, plan)] };
  },
};
