// `npm run bench:usage [-- ROUNDS]`. docs/usage.md has the method and the current table.
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureDirSync, removeSync } from 'fs-extra/esm';
import { packagePath } from '../scripts/files/package-path.ts';
import { LogBuilder, usageOf } from '../test/support/log-builder.ts';
import { measure, type Subject } from './measure.ts';

const CCUSAGE_VERSION = '18.0.11';
const DAY_MS = 86_400_000;
const ROLES = ['reviewer', 'code-mapper', 'docs-researcher', 'test-automator'];
const rounds = Number(process.argv[2] ?? 5);
const root = mkdtempSync(join(tmpdir(), 'rolecast-bench-'));

interface Home {
  folder: string;
  bytes: number;
  tokens: number;
}

function fetchCcusage(): string {
  const folder = packagePath('node_modules/.cache/rolecast', `ccusagecodex-${CCUSAGE_VERSION}`);
  if (!existsSync(join(folder, 'package-lock.json'))) {
    ensureDirSync(folder);
    const dependencies = { '@ccusage/codex': CCUSAGE_VERSION };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }));
    const options = { cwd: folder, shell: process.platform === 'win32' };
    execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], options);
  }
  return join(folder, 'node_modules/@ccusage/codex/dist/index.js');
}

function prose(bytes: number): string {
  return ''.padEnd(bytes, 'const answer = lookUp("key", table); // One line of a file.\n');
}

/** A turn of six requests, each with a command and its output, and one patch. */
function addTurn(log: LogBuilder, home: Home): void {
  log
    .turn()
    .add('response_item', { type: 'message', role: 'user', content: [{ type: 'input_text', text: prose(600) }] });
  for (let request = 1; request <= 6; request += 1) {
    const [input, cached, output] = [9000 + 1000 * request, 8000 + 900 * request, 100 * request];
    log
      .wait(3000)
      .add('response_item', { type: 'reasoning', encrypted_content: 'x'.repeat(1200) })
      .add('response_item', { type: 'function_call', name: 'exec_command', arguments: prose(200) })
      .add('token_usage_record', { usage: usageOf(input, cached, output) })
      .add('response_item', { type: 'function_call_output', output: prose(3000) })
      .charge(input, cached, output);
    home.tokens += input + output;
  }
  log.patch('/work/app/src/main.ts', prose(1500)).say(prose(800)).end(18_000);
}

function newHome(): Home {
  const folder = mkdtempSync(join(root, 'home-'));
  mkdirSync(join(folder, 'agents'));
  for (const name of ROLES) {
    const text = `name = "${name}"\ndescription = "Helps"\ndeveloper_instructions = "Help."\n`;
    writeFileSync(join(folder, 'agents', `${name}.toml`), text);
  }
  return { folder, bytes: 0, tokens: 0 };
}

/** Conversations of a root and four children, spread over 60 days. */
function manyLogs(count: number): Home {
  const home = newHome();
  let parent: string | undefined;
  for (let index = 0; index < count; index += 1) {
    const role = ROLES[(index % 5) - 1];
    const log = new LogBuilder(Date.now() - Math.round(DAY_MS * (61 - (60 * index) / count)), {
      cwd: home.folder,
      ...(role && { parent_thread_id: parent, agent_role: role }),
      base_instructions: { text: prose(18_000) },
    });
    if (!role) parent = log.id;
    addTurn(log, home);
    addTurn(log, home);
    const file = log.save(home.folder);
    utimesSync(file, new Date(log.now), new Date(log.now));
    home.bytes += statSync(file).size;
  }
  return home;
}

/** The long line is a patch, so it must be parsed and cannot be skipped. */
function hugeLog(): Home {
  const home = newHome();
  const log = new LogBuilder(Date.now() - 30 * DAY_MS, { cwd: home.folder });
  const file = log.turn().patch('/work/app/data.txt', prose(50e6)).save(home.folder);
  for (; home.bytes < 1e9; home.bytes = statSync(file).size) {
    log.lines.length = 0;
    for (let turn = 0; turn < 100; turn += 1) addTurn(log, home);
    appendFileSync(file, log.text);
  }
  return home;
}

/** `total` reads the tokens from the program's JSON. A run that gets them wrong does not count. */
function subject(label: string, args: string[], home: Home, total?: 'total' | 'totalTokens'): Subject {
  return {
    label: `${label} | ${Math.round(home.bytes / 1e6)} MB`,
    run(probe) {
      const { status, output } = spawnSync(process.execPath, [...probe, ...args], {
        env: { PATH: process.env.PATH, HOME: home.folder, CODEX_HOME: home.folder },
        cwd: home.folder,
        stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
        maxBuffer: Infinity,
      });
      if (status !== 0) throw new Error(`${label} failed: ${output[2]}`);
      const counted: unknown = total && JSON.parse(String(output[1])).totals[total];
      if (total && counted !== home.tokens) throw new Error(`${label} counted ${counted} of ${home.tokens} tokens`);
      return Number(output[3]);
    },
  };
}

try {
  const usage = [packagePath('scripts/rolecast.mjs'), 'usage', '--json'];
  const period = [...usage, '--since', '90d'];
  const [small, large] = [manyLogs(1500), manyLogs(15_000)];
  const ccusage = [fetchCcusage(), 'session', '--offline', '--json'];
  const subjects = [
    subject(`\`@ccusage/codex\` ${CCUSAGE_VERSION}, 1,500 logs`, ccusage, small, 'totalTokens'),
    subject('`usage --since 90d`, 1,500 logs', period, small, 'total'),
    subject('`usage --since 90d`, 15,000 logs', period, large, 'total'),
    subject('`usage`, the latest conversation of 1,500 logs', usage, small),
    subject('`usage`, one log with a 50 MB line', usage, hugeLog(), 'total'),
  ];
  const results = await measure(subjects, rounds);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${rounds} rounds\n`);
  console.log('| Work | Logs on disk | Median | Peak memory |\n|---|--:|--:|--:|');
  for (const [{ label }, { milliseconds, megabytes = NaN }] of results) {
    console.log(`| ${label} | ${Math.round(milliseconds)} ms | ${Math.round(megabytes)} MB |`);
  }
  const [theirs = NaN, ours = NaN, tenfold = NaN] = [...results.values()].map(({ milliseconds }) => milliseconds);
  console.log(`\n${(theirs / ours).toFixed(1)} times as fast as ccusage.`);
  console.log(`Ten times the logs take ${(tenfold / ours).toFixed(1)} times as long.`);
} finally {
  removeSync(root);
}
