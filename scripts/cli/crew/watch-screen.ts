// What `crew watch` shows, and what its keys do. Nothing here touches the terminal.
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import type { AgentView, CrewView } from '../../crew/api/views.ts';
import { DISPATCHER } from '../../crew/rules/state.ts';
import { commandLine } from '../../shell/command-line.ts';
import { formatTokens } from '../output/numbers.ts';
import { printable, printableLine } from '../output/terminal.ts';
import { noteOf, statusText, tally, usageLimitText } from './format.ts';

const STYLES: Record<string, number> = {
  bold: 1,
  dim: 2,
  inverse: 7,
  failed: 31,
  stuck: 31,
  done: 32,
  idle: 33,
  running: 36,
};
const NAME_WIDTH = 28;
const GRAPHEMES = new Intl.Segmenter();

function fit(text: string, width: number): string {
  let shown = printableLine(text);
  if (stringWidth(shown) > width) {
    let used = 0;
    const kept = [...GRAPHEMES.segment(shown.slice(0, width * 8))].filter(
      ({ segment }) => (used += stringWidth(segment)) < width,
    );
    shown = width > 0 ? `${kept.map(({ segment }) => segment).join('')}…` : '';
  }
  return shown + ' '.repeat(Math.max(0, width - stringWidth(shown)));
}

function styled(style: string, text: string): string {
  const code = STYLES[style];
  return code && !(code > 30 && process.env.NO_COLOR) ? `\x1b[${code}m${text}\x1b[0m` : text;
}

/** A command that is cut short would not run, so a narrow screen goes without. */
function planAlert(id: number, width: number): string {
  const whole = `A plan waits: ${commandLine('crew wait', id)}`;
  return stringWidth(whole) <= width ? whole : `A plan waits: project ${id}`;
}

export class WatchScreen {
  view: CrewView;
  selected = DISPATCHER;
  /** The selected agent's. */
  output = '';
  /** The agent whose children are listed below it. */
  #level = DISPATCHER;
  #reading = false;
  /** The first line shown while reading; undefined follows the end. */
  #top: number | undefined;
  #page = { height: 1, lastTop: 0 };
  #wrapped = { output: '', width: 0, lines: [''] };

  constructor(view: CrewView) {
    this.view = view;
  }

  press(key: string): void {
    const before = this.selected;
    if (this.#reading) this.#pressWhileReading(key);
    else this.#pressInList(key);
    if (this.selected !== before) this.output = '';
  }

  render(width: number, height: number): string[] {
    const { view } = this;
    const pending = view.projects.filter(({ status }) => status === 'proposed').map(({ id }) => id);
    const alerts = [
      view.tokens >= view.limits.tokens && 'Paused: the tokens are used up',
      view.usage_limit && usageLimitText(view.usage_limit),
      pending[0] !== undefined && planAlert(pending[0], width),
    ].flatMap((alert) => (alert ? styled('idle', fit(alert, width)) : []));
    const head = [styled('bold', fit(tally(view), width)), ...alerts];
    const keys = this.#reading
      ? 'q quit  ← back  ↑↓ PgUp PgDn Home End scroll'
      : 'q quit  ↑↓ →← move  Enter output  Tab children';
    const room = height - head.length - 1;
    const list = this.#reading ? [] : this.#list(width, Math.max(2, Math.ceil(room / 2)));
    const lines = [...head, ...list, ...this.#outputPane(width, room - list.length)];
    return [...lines.slice(0, Math.max(1, height - 1)), styled('dim', fit(keys, width))].slice(0, height);
  }

  #agent(name: string | null): AgentView | undefined {
    return this.view.agents.find((agent) => agent.name === name);
  }

  #children(name: string): AgentView[] {
    return this.view.agents.filter(({ parent }) => parent === name);
  }

  #rows(): AgentView[] {
    return [this.#agent(this.#level) ?? [], this.#children(this.#level)].flat();
  }

  #pressInList(key: string): void {
    const rows = this.#rows();
    const at = rows.findIndex(({ name }) => name === this.selected);
    const target = {
      up: at - 1,
      k: at - 1,
      down: at + 1,
      j: at + 1,
      pageup: at - 10,
      pagedown: at + 10,
      home: 0,
      end: Infinity,
    }[key];
    const [firstChild] = this.#children(this.selected);
    const above = this.#agent(this.#level)?.parent;
    if (target !== undefined) {
      this.selected = rows[Math.max(0, Math.min(target, rows.length - 1))]?.name ?? DISPATCHER;
    } else if ((key === 'right' || key === 'tab') && firstChild) {
      [this.#level, this.selected] = [this.selected, firstChild.name];
    } else if (key === 'left' || key === 'escape') {
      [this.#level, this.selected] = [above ?? DISPATCHER, this.#level];
    } else if (key === 'return' || key === 'enter') {
      [this.#reading, this.#top] = [true, undefined];
    }
  }

  #pressWhileReading(key: string): void {
    const { height, lastTop } = this.#page;
    const step = {
      up: -1,
      k: -1,
      down: 1,
      j: 1,
      pageup: -height,
      pagedown: height,
      space: height,
      home: -Infinity,
      end: Infinity,
    }[key];
    const top = Math.max(0, (this.#top ?? lastTop) + (step ?? 0));
    this.#reading = !['left', 'escape', 'return', 'enter'].includes(key);
    this.#top = this.#reading && top < lastTop ? top : undefined;
  }

  #list(width: number, height: number): string[] {
    const path: string[] = [];
    for (let agent = this.#agent(this.#level); agent; agent = this.#agent(agent.parent)) path.unshift(agent.name);
    const rows = this.#rows();
    const label = ({ name }: AgentView): string => {
      const below = name === this.#level ? 0 : this.#children(name).length;
      return `${name === this.#level ? '' : '  '}${name}${below > 0 ? ` +${below}` : ''}`;
    };
    const nameWidth = Math.min(NAME_WIDTH, Math.floor(width / 2), Math.max(...rows.map((row) => label(row).length)));
    const at = rows.findIndex(({ name }) => name === this.selected);
    const shown = height - 1;
    const first = Math.max(0, Math.min(at - Math.floor(shown / 2), rows.length - shown));
    const position = rows.length > shown ? ` (${at + 1} of ${rows.length})` : '';
    const lines = rows.slice(first, first + shown).map((agent) => {
      const cells = [
        fit(label(agent), nameWidth),
        fit(statusText(agent), 7),
        formatTokens(agent.tokens).padStart(6),
        noteOf(agent),
      ];
      const isSelected = agent.name === this.selected;
      return styled(
        isSelected ? 'inverse' : statusText(agent),
        fit(`${isSelected ? '›' : ' '} ${cells.join('  ')}`, width),
      );
    });
    return [styled('dim', fit(path.join(' / ') + position, width)), ...lines];
  }

  #outputPane(width: number, height: number): string[] {
    if (height < 1) return [];
    const { output } = this;
    if (this.#wrapped.output !== output || this.#wrapped.width !== width) {
      const plain = printable(output.trimEnd().replaceAll('\r\n', '\n').replaceAll('\t', '  '));
      this.#wrapped = { output, width, lines: wrapAnsi(plain, width, { hard: true, trim: false }).split('\n') };
    }
    const { lines } = this.#wrapped;
    this.#page = { height: height - 1, lastTop: Math.max(0, lines.length - height + 1) };
    const top = Math.min(this.#top ?? Infinity, this.#page.lastTop);
    const agent = this.#agent(this.selected);
    const place = this.#top === undefined ? '' : `, line ${top + 1} of ${lines.length}`;
    const title = `── ${this.selected} (${agent?.role}${place}): ${agent?.access} `;
    const body = Array.from({ length: height - 1 }, (_, index) => fit(lines[top + index] ?? '', width));
    return [styled('bold', fit(title + '─'.repeat(Math.max(0, width - stringWidth(title))), width)), ...body];
  }
}
