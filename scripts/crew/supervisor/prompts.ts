import { packagePath } from '../../files/package-path.ts';
import { readText } from '../../files/text.ts';
import { describeAccess } from '../../runner/access.ts';
import { DISPATCHER, type Agent } from '../rules/state.ts';

export type Prompter = (agent: Agent, roleInstructions?: string) => string;

/** Reads the templates now: an update of the skill wipes its folder while the supervisor runs on. */
export function loadPrompts(): Prompter {
  const forDispatcher = readText(packagePath('templates/crew/dispatcher.md'));
  const forAgent = readText(packagePath('templates/crew/agent.md'));
  return ({ name, parent, task, access }, roleInstructions) => {
    const values: Record<string, string> = {
      name,
      parent: parent ?? '',
      task,
      access: describeAccess(access),
      instructions: roleInstructions?.trim() || 'None.',
    };
    // In one pass, so that braces in a task stay as they are.
    return (name === DISPATCHER ? forDispatcher : forAgent).replace(
      /\{\{(\w+)\}\}/g,
      (_, key: string) => values[key] ?? '',
    );
  };
}
