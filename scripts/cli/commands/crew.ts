import { didYouMean } from '../../findings/near-miss.ts';
import type { Command } from '../command.ts';
import { kill, send, show, spawn, tree } from '../crew/agents.ts';
import { events, projects } from '../crew/board.ts';
import { approve, ask, reject, wait } from '../crew/goals.ts';
import { start } from '../crew/start.ts';
import { limits, resume, status, stop, token } from '../crew/status.ts';
import { watch } from '../crew/watch.ts';
import { UsageError } from '../input/arguments.ts';
import { formatTable } from '../output/terminal.ts';

const actions = [
  start,
  stop,
  status,
  ask,
  approve,
  reject,
  wait,
  tree,
  watch,
  spawn,
  send,
  show,
  kill,
  projects,
  events,
  limits,
  resume,
  token,
];
const words = actions.map(({ action }) => action?.word ?? '');
const table = formatTable(actions.map(({ action }) => [`  ${action?.word}`, action?.summary ?? '']));

export const command: Command = {
  name: 'crew',
  actions,
  operands: { usage: 'ACTION', min: 0, max: Infinity },
  flags: {},
  neverWrites: true,
  details: `${table.join('\n')}\n\nEach action has its own --help.`,
  example: 'crew status',
  async run({ args }) {
    const [word] = args.positionals;
    const all = `The actions: ${words.join(', ')}.`;
    if (word === undefined) throw new UsageError('Missing: an action.', all);
    if (words.includes(word)) throw new UsageError('The action comes first, then its flags.');
    throw new UsageError(`Unknown action "${word}".`, didYouMean(word, words) + all);
  },
};
