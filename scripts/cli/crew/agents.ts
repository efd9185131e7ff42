// The actions on single agents, and the tree of them all.
import { findCodexHome } from '../../codex/paths.ts';
import { Client } from '../../crew/api/client.ts';
import type { AgentDetail, AgentView } from '../../crew/api/views.ts';
import { oneLine } from '../../crew/rules/text.ts';
import { textOperand } from '../input/values.ts';
import { formatTokens } from '../output/numbers.ts';
import { formatTable } from '../output/terminal.ts';
import { connect, crewAction, segment } from './action.ts';
import { noteOf, pauseFindings, statusText, tally, treeRows } from './format.ts';
import { savedView } from './status.ts';

const NAME = { usage: 'NAME', min: 1, max: 1 };
const NOTE_LENGTH = 60;

export const spawn = crewAction('spawn', 'Add an agent yourself, with no plan', {
  operands: { usage: 'NAME [TASK]', min: 1, max: 2 },
  flags: {
    role: { value: 'ROLE', help: 'Its role (default: a general agent, read-only)', suggest: 'roles' },
    parent: { value: 'NAME', help: 'Its parent, whose access it cannot exceed (default: the dispatcher)' },
    writes: {
      value: 'DIRS',
      repeatable: true,
      help: "Folders of the project that it may write in (default: the role's)",
    },
    'depends-on': { value: 'NAMES', repeatable: true, help: 'Agents that must complete first' },
  },
  details: 'With no TASK, it is read from standard input.',
  example: 'crew spawn docs "Document the parser" --writes docs',
  async run({ args }) {
    const request = {
      name: args.positionals[0]?.trim(),
      task: textOperand(args.positionals[1], 'TASK'),
      role: args.word('role'),
      parent: args.word('parent'),
      writes: args.list('writes'),
      depends_on: args.list('depends-on'),
    };
    const agent = await (await connect()).call<AgentView>('POST', '/agents', request);
    return { fields: { agent }, lines: [`${agent.name} is ${agent.status}: ${agent.access}.`] };
  },
});

export const send = crewAction('send', 'Send an agent a message, which it reads in its next turn', {
  operands: { usage: 'NAME [TEXT]', min: 1, max: 2 },
  flags: { interrupt: { help: 'End its present turn first' } },
  details: 'With no TEXT, it is read from standard input. An agent that is done or has failed takes up work again.',
  example: 'crew send docs "Leave the README alone" --interrupt',
  async run({ args }) {
    const request = { text: textOperand(args.positionals[1], 'TEXT'), interrupt: args.has('interrupt') };
    const agent = await (
      await connect()
    ).call<AgentView>('POST', `/agents/${segment(args.positionals[0])}/send`, request);
    return { fields: { agent }, lines: [`Sent to ${agent.name}, which is ${agent.status}.`] };
  },
});

export const show = crewAction('show', "Show an agent's task, status and latest output", {
  operands: NAME,
  example: 'crew show dispatcher',
  async run({ args }) {
    const agent = await (await connect()).call<AgentDetail>('GET', `/agents/${segment(args.positionals[0])}`);
    const facts = [
      ['Status', `${statusText(agent)}, ${formatTokens(agent.tokens)} tokens, ${agent.unread} unread`],
      ['Waits', agent.retry ? noteOf(agent) : ''],
      ['Access', agent.access],
      ['Parent', agent.parent ?? ''],
      ['After', agent.depends_on.join(', ')],
      ['Children', agent.children.join(', ')],
      ['Report', agent.report],
    ];
    const texts = Object.entries({ Task: agent.task, Output: agent.output, Summary: agent.summary });
    return {
      fields: { agent },
      lines: [
        `${agent.name} (${agent.role})`,
        ...formatTable(facts.filter(([, value]) => value)),
        ...texts
          .filter(([, text]) => text)
          .map(([title, text]) => `\n${title}:\n${text.trimEnd().replace(/^/gm, '  ')}`),
      ],
    };
  },
});

export const kill = crewAction('kill', 'End an agent and its descendants', {
  operands: NAME,
  example: 'crew kill docs',
  async run({ args }) {
    const fields = await (
      await connect()
    ).call<{ killed: string[] }>('DELETE', `/agents/${segment(args.positionals[0])}`);
    return {
      fields,
      lines: [fields.killed.length > 0 ? `Killed ${fields.killed.join(', ')}.` : 'It was killed already.'],
    };
  },
});

export const tree = crewAction('tree', 'Draw the hierarchy, with status and tokens', {
  details: 'This works on a stopped crew too.',
  example: 'crew tree',
  async run() {
    const codexHome = findCodexHome();
    const client = await Client.find(codexHome);
    const view = client ? await client.status() : savedView(codexHome);
    const fields = {
      running: client !== undefined,
      usage_limit: view?.usage_limit ?? null,
      agents: view?.agents ?? [],
    };
    if (!view) return { fields, lines: ['There is no crew yet.'] };
    const rows = treeRows(view).map(([branch, agent]) => [
      branch + agent.name,
      agent.role,
      statusText(agent),
      formatTokens(agent.tokens),
      oneLine(noteOf(agent), NOTE_LENGTH),
    ]);
    const table = formatTable([['AGENT', 'ROLE', 'STATUS', 'TOKENS', 'NOTE'], ...rows]);
    return {
      fields,
      findings: pauseFindings(view),
      lines: [...table, '', `${tally(view)}${client ? '' : '; the crew is not running'}`],
    };
  },
});
