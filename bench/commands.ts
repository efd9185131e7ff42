// `npm run bench [-- ROUNDS]`. docs/benchmarks.md has the method and the current table.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureDirSync, removeSync } from 'fs-extra/esm';
import { AppServer } from '../scripts/codex/app-server/server.ts';
import { findCodex, requireBinary } from '../scripts/codex/binary/installation.ts';
import { OFFLINE_SETTINGS } from '../scripts/codex/binary/process.ts';
import { watchSpawns } from '../scripts/codex/probe/watch-spawns.ts';
import { packagePath } from '../scripts/files/package-path.ts';
import { measure, type Subject } from './measure.ts';

const CODEX = packagePath('node_modules/@openai/codex/bin/codex.js');
const rounds = Number(process.argv[2] ?? 31);
const root = mkdtempSync(join(tmpdir(), 'rolecast-bench-'));
const codex = await findCodex({ path: CODEX });

/** A scratch home. The environment is bare, as a variable such as NODE_EXTRA_CA_CERTS slows Node and flatters us. */
function makeHome(): { env: NodeJS.ProcessEnv; cwd: string; codexHome: string } {
  const cwd = mkdtempSync(join(root, 'home-'));
  const codexHome = join(cwd, '.codex');
  ensureDirSync(join(codexHome, 'agents'));
  return { env: { PATH: process.env.PATH, HOME: cwd, CODEX_HOME: codexHome, ROLECAST_CODEX: CODEX }, cwd, codexHome };
}
type Home = ReturnType<typeof makeHome>;

function node(args: string[], { env, cwd }: Home): number {
  const { status, output } = spawnSync(process.execPath, args, { env, cwd, stdio: ['ignore', 'pipe', 'pipe', 'pipe'] });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${output[1]}${output[2]}`);
  return Number(output[3]);
}

function rolecast(label: string, args: string[], home: Home, prepare?: () => void): Subject {
  return { label, prepare, run: (probe) => node([...probe, packagePath('scripts/rolecast.mjs'), ...args], home) };
}

/** Like the roles of public collections: 2 KB, with a retired model and a sandbox, so each has two findings. */
function roleText(name: string): string {
  const head = `name = "${name}"\ndescription = "Use when a task needs ${name}."\nmodel = "gpt-5.4"`;
  const prompt = '- Check one thing with care, and report what you found with its evidence.\n'.repeat(26);
  return `${head}\nmodel_reasoning_effort = "high"\nsandbox_mode = "read-only"\ndeveloper_instructions = """\n${prompt}"""\n`;
}

function homeWithRoles(count: number): Home {
  const home = makeHome();
  for (let index = 0; index < count; index += 1) {
    writeFileSync(join(home.codexHome, 'agents', `role-${index}.toml`), roleText(`role-${index}`));
  }
  return home;
}

function onRoles(command: string, count: number, flags: string[] = []): Subject {
  const label = `\`${command}\`, ${count} roles${flags.length > 0 ? ', no binary' : ''}`;
  return rolecast(label, [command, ...flags], homeWithRoles(count));
}

/** From this process, so no start of Node is counted. */
function bareConfigRead(count: number): Subject {
  const { env, cwd, codexHome } = homeWithRoles(count);
  return {
    label: `Codex alone, one \`config/read\`, ${count} roles`,
    async run() {
      const server = new AppServer(requireBinary(codex), { cwd, codexHome }, { env, settings: OFFLINE_SETTINGS });
      await server.request('config/read', { cwd, includeLayers: true }).finally(() => server.close());
      return undefined;
    },
  };
}

function installRole(kilobytes: number): Subject {
  const home = makeHome();
  let config = '';
  for (let index = 0; config.length < kilobytes * 1000; index += 1) {
    config += `# Server ${index}\n[mcp_servers.s${index}]\ncommand = "server"\nargs = ["--port", "${index}"]\n\n`;
  }
  writeFileSync(join(home.cwd, 'scout.toml'), roleText('scout'));
  const args = ['install-role', '--role-name', 'scout', '--role-config-file', 'scout.toml'];
  return rolecast(`\`install-role\`, ${kilobytes} KB config`, args, home, () => {
    removeSync(join(home.codexHome, 'rolecast'));
    writeFileSync(join(home.codexHome, 'config.toml'), config);
  });
}

/** Each run starts in a new home, as `prove` does. */
function bareCodex(): Subject {
  let home: Home;
  const call = { agent_type: 'scout', task_name: 'scout', fork_turns: 'none', message: 'Go.' };
  return {
    label: 'Codex alone, one spawn',
    prepare() {
      if (home) removeSync(home.cwd);
      home = makeHome();
      writeFileSync(join(home.codexHome, 'agents', 'scout.toml'), roleText('scout').replace(/^model.*\n/gm, ''));
    },
    async run() {
      const { spawns } = await watchSpawns(requireBinary(codex), { ...home, calls: () => [call] });
      if (!spawns[0]?.child) throw new Error('Codex spawned no child');
      return undefined;
    },
  };
}

try {
  const home = makeHome();
  await rolecast('', ['setup'], home).run([]);
  const create = '--scope global --role-name scout --description Finds --model gpt-6-sol --reasoning high'.split(' ');
  const removeScout = (): void => removeSync(join(home.codexHome, 'agents', 'scout.toml'));
  const bare: Subject = { label: '`node -e 0`', run: (probe) => node([...probe, '-e', '0'], home) };
  const [roles, config] = [onRoles('doctor', 172), installRole(100)];
  const [oneRead, oneSpawn] = [bareConfigRead(172), bareCodex()];
  const against = new Map<Subject, Subject | undefined>([
    [bare, undefined],
    [rolecast('`create`', ['create', ...create, '--developer-instructions', 'Cite.'], home, removeScout), undefined],
    [rolecast('`validate-role`', ['validate-role', '--role-name', 'scout'], home), undefined],
    [rolecast('`lineup`', ['lineup', 'multi-axis-review'], home), undefined],
    [onRoles('list', 172), undefined],
    [onRoles('doctor', 172, ['--codex-version', codex.version]), undefined],
    [oneRead, undefined],
    [roles, oneRead],
    [onRoles('doctor', 1720), roles],
    [config, undefined],
    [installRole(1000), config],
    [oneSpawn, undefined],
    [rolecast('`prove`, the seven bundled roles', ['prove'], home, removeScout), oneSpawn],
  ]);
  const results = await measure([...against.keys()], rounds);
  const time = (subject: Subject): number => results.get(subject)?.milliseconds ?? NaN;
  console.log(
    `Node ${process.version}, Codex ${codex.version}, ${cpus().length} × ${cpus()[0]?.model}, ${rounds} rounds\n`,
  );
  console.log('| Work | Median | × bare Node | Peak memory | × the row above |\n|---|--:|--:|--:|--:|');
  for (const [subject, base] of against) {
    const megabytes = results.get(subject)?.megabytes;
    const cells = [
      subject.label,
      `${time(subject).toFixed(0)} ms`,
      (time(subject) / time(bare)).toFixed(2),
      megabytes ? `${megabytes.toFixed(0)} MB` : '',
      base ? (time(subject) / time(base)).toFixed(2) : '',
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
} finally {
  removeSync(root);
}
