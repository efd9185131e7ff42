// `crew start`: the same command runs again with --foreground, detached, and reports back when it is ready.
import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '../../crew/api/client.ts';
import { crewFile } from '../../crew/supervisor/folder.ts';
import { makeCrewFolder, type Instance } from '../../crew/supervisor/instance.ts';
import { requireSameProject } from '../../crew/supervisor/open-store.ts';
import { error, Refusal, refuse, warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand, setHintContext } from '../../shell/command-line.ts';
import { launcherFile } from '../../shell/program.ts';
import { PLACE_FLAGS, type Call, type Outcome } from '../command.ts';
import { UsageError, type Arguments } from '../input/arguments.ts';
import { printProgress } from '../output/terminal.ts';
import { stopSignal } from '../stop-signal.ts';
import { crewAction } from './action.ts';
import { LIMIT_FLAGS, limitsIn, statusOutcome } from './status.ts';

const DEFAULT_PORT = 9876;
const RIVAL_WAIT_MS = 1000;

type Report = { instance: Instance } | { findings: Finding[] };

function portIn(args: Arguments): number {
  const text = args.text('port')?.trim() ?? String(DEFAULT_PORT);
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`--port cannot be "${text}".`, 'Give a number up to 65535; 0 takes any free port.');
}

function reportToStarter(report: Report): void {
  if (process.connected) process.send?.(report, undefined, undefined, () => process.connected && process.disconnect());
}

async function runInForeground(call: Call): Promise<Outcome> {
  const { args } = call;
  const log = (line: string): void => printProgress(`${new Date().toISOString()} ${line}`);
  const signal = stopSignal();
  setHintContext({ isServer: true });
  try {
    const { supervise } = await import('../../crew/supervisor/supervisor.ts');
    await supervise({
      place: call.place(),
      codex: await call.codex(),
      port: portIn(args),
      auth: !args.has('no-auth'),
      fresh: args.has('fresh'),
      limits: limitsIn(args),
      signal,
      log,
      onReady(instance) {
        log(`The supervisor (pid ${instance.pid}) listens on port ${instance.port}.`);
        reportToStarter({ instance });
      },
    });
  } catch (thrown) {
    reportToStarter({ findings: thrown instanceof Refusal ? thrown.findings : [error('unexpected', String(thrown))] });
    throw thrown;
  }
  log('Stopped.');
  return {};
}

function launch(codexHome: string): Promise<Report> {
  makeCrewFolder(codexHome);
  const file = crewFile(codexHome, 'log');
  const log = openSync(file, 'a', 0o600);
  // A supervisor makes much short-lived garbage, for which V8 would set aside several times this much.
  const argv = ['--max-semi-space-size=2', launcherFile(), 'crew', 'start', '--foreground', ...process.argv.slice(4)];
  const child = spawn(process.execPath, argv, {
    detached: true,
    windowsHide: true,
    stdio: ['ignore', log, log, 'ipc'],
  });
  closeSync(log);
  return new Promise<Report>((done, failed) => {
    const died = error('crew-not-running', 'The supervisor ended as it started.', { file, hint: 'Its log says why.' });
    child
      .once('message', done)
      .once('error', failed)
      .once('disconnect', () => done({ findings: [died] }));
  }).finally(() => child.unref());
}

async function alreadyRunning(call: Call, client: Client): Promise<Outcome> {
  const { args } = call;
  const { port, auth } = client.instance;
  requireSameProject((await client.status()).path, call.place().cwd);
  const otherPort = args.has('port') && ![0, port].includes(portIn(args));
  if (args.has('fresh') || otherPort || args.has('no-auth') === auth) {
    refuse('crew-running', `A crew is running already, at ${client.url}, ${auth ? 'with' : 'without'} a token.`, {
      hint: `To start it in another way, stop it first with ${inlineCommand('crew stop')}.`,
    });
  }
  await client.call('POST', '/limits', limitsIn(args));
  return statusOutcome(client);
}

async function startInBackground(call: Call): Promise<Outcome> {
  const { codexHome } = call.place();
  const running = await Client.find(codexHome);
  if (running) return alreadyRunning(call, running);
  await call.codex();
  const report = await launch(codexHome);
  if ('instance' in report) return statusOutcome(new Client(codexHome, report.instance));
  // Another `crew start` may have been a moment ahead.
  if (report.findings.some(({ code }) => code === 'crew-running' || code === 'port-unavailable')) {
    await sleep(RIVAL_WAIT_MS);
    const rival = await Client.find(codexHome);
    if (rival) return alreadyRunning(call, rival);
  }
  throw new Refusal(report.findings);
}

export const start = crewAction('start', 'Start the supervisor in the background, and resume unfinished work', {
  flags: {
    port: { value: 'N', help: `The API's port on 127.0.0.1; 0 takes a free one (default: ${DEFAULT_PORT})` },
    'no-auth': { help: 'Serve the API without a token, to every program on this machine' },
    ...LIMIT_FLAGS,
    fresh: { help: 'Move the last crew to the archive, and begin with none' },
    foreground: { help: 'Stay in this terminal, or under a service manager' },
    ...PLACE_FLAGS,
  },
  details: 'Limits are kept from one start to the next. The port and --no-auth are not.',
  example: 'crew start --max-active 2 --max-tokens 5M',
  run(call) {
    portIn(call.args);
    limitsIn(call.args);
    if (call.args.has('no-auth')) {
      const hint = 'That includes other users, and agents that have network access.';
      call.findings.push(warning('no-auth', 'Any program on this machine can start agents as you.', { hint }));
    }
    return call.args.has('foreground') ? runInForeground(call) : startInBackground(call);
  },
});
