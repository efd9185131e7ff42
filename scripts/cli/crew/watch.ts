// `crew watch`: the terminal's side. It writes escapes of its own, so the screen makes all other text printable.
import { emitKeypressEvents, type Key } from 'node:readline';
import type { Client } from '../../crew/api/client.ts';
import type { AgentDetail } from '../../crew/api/views.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { UsageError } from '../input/arguments.ts';
import { connect, crewAction } from './action.ts';

/** The other screen, with no cursor and no wrapping. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[?7h\x1b[?25h\x1b[?1049l';

async function showLive(client: Client): Promise<void> {
  const { WatchScreen } = await import('./watch-screen.ts');
  const { stdin, stdout } = process;
  const screen = new WatchScreen(await client.status());
  let isShown = true;
  const draw = (): void => {
    const lines = screen.render(stdout.columns || 80, stdout.rows || 24);
    if (isShown) stdout.write(lines.map((line, row) => `\x1b[${row + 1};1H${line}`).join(''));
  };
  const refresh = async (): Promise<void> => {
    draw();
    const { name, output } = await client.call<AgentDetail>('GET', `/agents/${screen.selected}`);
    if (name === screen.selected) screen.output = output;
    draw();
  };
  const follow = async (): Promise<void> => {
    for await (const view of client.follow()) {
      screen.view = view;
      await refresh();
    }
  };
  emitKeypressEvents(stdin);
  stdin.setRawMode(true);
  stdout.write(ENTER);
  try {
    await new Promise<void>((quit, failed) => {
      stdin.on('keypress', (_: unknown, { name = '', ctrl }: Key) => {
        if (name === 'q' || (ctrl && (name === 'c' || name === 'd'))) return quit();
        screen.press(name);
        refresh().catch(failed);
      });
      stdout.on('resize', draw);
      process.once('SIGTERM', () => quit());
      follow().catch(failed);
    });
  } finally {
    isShown = false;
    client.close();
    stdin.setRawMode(false).pause();
    stdout.write(LEAVE);
  }
}

export const watch = crewAction('watch', "Watch the tree live, and read each agent's output", {
  details:
    'Up and Down choose an agent. Right or Tab enters its children, and Left returns.\nEnter opens its output, and q quits.',
  example: 'crew watch',
  async run({ args }) {
    if (!process.stdin.isTTY || !process.stdout.isTTY || args.has('json')) {
      throw new UsageError('The watch action needs a terminal, and has no JSON.', `Use ${inlineCommand('crew tree')}.`);
    }
    await showLive(await connect());
    return {};
  },
});
