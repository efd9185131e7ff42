// The lists of projects and events.
import type { EventView, ProjectView } from '../../crew/api/views.ts';
import { toIsoTime, toNanoseconds } from '../../crew/rules/events.ts';
import { USER } from '../../crew/rules/state.ts';
import { oneLine } from '../../crew/rules/text.ts';
import { UsageError, type Arguments } from '../input/arguments.ts';
import { durationMs } from '../input/values.ts';
import { formatTable } from '../output/terminal.ts';
import { connect, crewAction, segment } from './action.ts';
import { projectStatusText } from './format.ts';

const MAX_DAYS = 3650;

/** The verb, once it is known to have the right number of operands after it. */
function verbIn({ positionals: [word = 'list', ...rest] }: Arguments, forms: Record<string, string[]>): string {
  const verb = word.trim().toLowerCase();
  if (Object.hasOwn(forms, verb) && forms[verb]?.length === rest.length) return verb;
  const valid = Object.entries(forms).map((form) => form.flat().join(' '));
  throw new UsageError(`Cannot make sense of "${[word, ...rest].join(' ')}".`, `Give one of: ${valid.join('; ')}.`);
}

export const projects = crewAction('projects', 'List, add or remove projects; each goal is one', {
  operands: { usage: '[add NAME | remove ID]', min: 0, max: 2 },
  details: 'Removing a project leaves its agents at work.',
  example: 'crew projects add "Release 2.0"',
  async run({ args }) {
    const verb = verbIn(args, { list: [], add: ['NAME'], remove: ['ID'] });
    const operand = args.positionals[1];
    const client = await connect();
    if (verb === 'list') {
      const fields = await client.call<{ projects: ProjectView[] }>('GET', '/projects');
      const rows = fields.projects.map((project) => [String(project.id), projectStatusText(project), project.name]);
      return { fields, lines: rows.length > 0 ? formatTable([['ID', 'STATUS', 'NAME'], ...rows]) : ['No projects.'] };
    }
    const project = await (verb === 'add'
      ? client.call<ProjectView>('POST', '/projects', { name: operand })
      : client.call<ProjectView>('DELETE', `/projects/${segment(operand)}`));
    return { fields: { project }, lines: [`${verb === 'add' ? 'Added' : 'Removed'} project ${project.id}.`] };
  },
});

type Received = EventView<string | number>;

/** As digits: most readers of JSON would round the number. */
function exact(event: Received): EventView<string> {
  return {
    ...event,
    timestamp: String(event.timestamp),
    recurring_ns: event.recurring_ns === null ? null : String(event.recurring_ns),
  };
}

function timing(args: Arguments): { timestamp: bigint; recurring_ns: bigint } {
  const [after, every] = [durationMs(args, 'in', MAX_DAYS), durationMs(args, 'every', MAX_DAYS)];
  return { timestamp: toNanoseconds(Date.now() + (after ?? every ?? 0)), recurring_ns: toNanoseconds(every ?? 0) };
}

export const events = crewAction('events', 'List, schedule or cancel messages to agents', {
  operands: { usage: '[add NAME TEXT | remove ID]', min: 0, max: 3 },
  flags: {
    in: { value: 'TIME', help: 'With add: deliver it after this long (default: one interval, or now)' },
    every: { value: 'TIME', help: 'With add: repeat it at this interval' },
  },
  example: 'crew events add dispatcher "Is anybody stuck?" --every 30m',
  async run({ args }) {
    const verb = verbIn(args, { list: [], add: ['NAME', 'TEXT'], remove: ['ID'] });
    if (verb !== 'add' && (args.has('in') || args.has('every'))) throw new UsageError('--in and --every go with add.');
    const [, operand, payload] = args.positionals;
    const request = { sender: USER, receiver: operand?.trim(), payload, ...timing(args) };
    const client = await connect();
    if (verb === 'list') {
      const listed = (await client.call<{ events: Received[] }>('GET', '/events')).events.map(exact);
      const rows = listed.map((event) => [
        String(event.id),
        toIsoTime(event.timestamp),
        event.recurring_ns ? `${Number(event.recurring_ns) / 1e9}s` : '',
        event.sender,
        event.receiver,
        oneLine(event.payload, 60),
      ]);
      return {
        fields: { events: listed },
        lines: rows.length > 0 ? formatTable([['ID', 'NEXT', 'EVERY', 'FROM', 'TO', 'TEXT'], ...rows]) : ['No events.'],
      };
    }
    const event = exact(
      await (verb === 'add'
        ? client.call<Received>('POST', '/events', request)
        : client.call<Received>('DELETE', `/events/${segment(operand)}`)),
    );
    return {
      fields: { event },
      lines: [
        verb === 'add' ? `Event ${event.id} is due at ${toIsoTime(event.timestamp)}.` : `Removed event ${event.id}.`,
      ],
    };
  },
});
