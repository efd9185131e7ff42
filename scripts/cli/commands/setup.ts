import { loadConfig } from '../../codex/loader/load-config.ts';
import type { Scope } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import type { Plan } from '../../files/change/draft.ts';
import { skillFindings } from '../../gate/check.ts';
import { draftGate, draftGateRemoval } from '../../gate/install.ts';
import { draftRegistration, draftRegistrationRemoval } from '../../mcp/registration.ts';
import { bundledRoles, draftBundledRemoval, draftBundledRoles } from '../../roles/edit/bundled.ts';
import { inlineCommand, program, setHintContext, type FlagValues } from '../../shell/command-line.ts';
import { PROGRAM_NAME, programByPath } from '../../shell/program.ts';
import { guessShell } from '../../shell/quote.mjs';
import { SCOPE_FLAGS, type Command } from '../command.ts';
import type { Arguments } from '../input/arguments.ts';
import { planLink, planLinkRemoval } from '../link.ts';

function nextSteps(scope: Scope, args: Arguments): string {
  // These two are the user's own, and a project's removal leaves them unless they are named.
  const named = scope === 'project' && { enforce: args.has('enforce'), link: args.has('link') };
  const removal = { scope, ...named };
  return `Next:
  1. Restart Codex.
  2. Give it a task with several parts, such as "Review this branch for bugs, security and missing tests".
     It proposes one lineup and waits for your approval.
  3. For a role of your own, tell it "Use $role-creator", or run ${inlineCommand('create')}.
${inlineCommand('undo')} reverses this, and so does ${inlineCommand('setup --remove', removal)} later on.`;
}

function linkOffer(flags: FlagValues): string {
  return program() === PROGRAM_NAME
    ? ''
    : `\nFor a shorter command, ${inlineCommand('setup --link', flags)} puts it on your PATH.`;
}

function joinPlans(first: Plan, second: Plan | false): Plan {
  return second
    ? { changes: [...first.changes, ...second.changes], findings: [...first.findings, ...second.findings] }
    : first;
}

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
    link: { help: 'Also put the command in ~/.local/bin, so that its name alone starts it' },
    remove: { help: 'Take out what rolecast installed and you have not changed' },
  },
  writes: true,
  example: 'setup --enforce',
  async run(call) {
    const withRoles = !call.args.has('no-roles');
    const { args } = call;
    if (args.has('remove')) {
      // The link may be gone by the time that a hint is read.
      setHintContext({ program: programByPath(guessShell()) });
      await call.change(call.scope(), (target) => {
        const findings = [
          ...draftGateRemoval(target, { keepEdited: true }),
          ...(withRoles ? draftBundledRemoval(target) : []),
        ];
        // The server is the user's, and other projects may still use it.
        if (target.scope === 'global' || args.has('enforce')) draftRegistrationRemoval(outsideProject(target));
        const unlinks = target.scope === 'global' || args.has('link');
        return joinPlans(target.draft.plan(findings), unlinks && planLinkRemoval(call.stateFolder));
      });
      return call.conclude('Removed. Restart Codex.', 'Nothing to remove.');
    }
    await call.change(call.scope(), (target) => {
      const findings = [...draftGate(target), ...(withRoles ? draftBundledRoles(bundledRoles(), false, target) : [])];
      const plan = target.draft.plan([
        ...findings,
        ...(args.has('enforce') ? draftRegistration(outsideProject(target)) : []),
        ...skillFindings(loadConfig(target.place, target.codex, target.draft)),
      ]);
      return joinPlans(plan, args.has('link') && planLink(call.stateFolder));
    });
    // The link may have made a shorter command work.
    setHintContext({ program: undefined });
    const offer = args.has('link') ? '' : linkOffer({ scope: call.scope(), 'no-roles': !withRoles });
    return call.conclude(nextSteps(call.scope(), args) + offer, 'Set up already: nothing to change.');
  },
};
