// `npm run bench:import [-- ROUNDS]`. Exits 1 if 2,000 agents cost over ten times as much as 200.
import { spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import fs from 'fs-extra';
import { packagePath } from '../scripts/files/package-path.ts';
import { measure, type Subject } from './measure.ts';

const CODEX = packagePath('node_modules/@openai/codex/bin/codex.js');
const PROMPT = '- Check one thing with care, and report what you found with its evidence.\n'.repeat(55);
const MAX_RATIO = 10;
const rounds = Number(process.argv[2] ?? 7);
const root = mkdtempSync(join(tmpdir(), 'rolecast-bench-'));

/** The path and front matter of one agent in each dialect. Half of them can only read. */
function agents(name: string): [string, string][] {
  return [
    [
      `.claude/agents/claude-${name}.md`,
      `name: claude-${name}\ndescription: Use when: it fails.\nuser: "Why?"\ntools: Read, Grep\nmodel: sonnet\ncolor: red`,
    ],
    [`.github/agents/${name}.agent.md`, `name: 'C# Helper ${name}'\ndescription: 'Helps'\ntools: ['read', 'edit']`],
    [
      `.opencode/agent/open-${name}.md`,
      'description: Reviews\nmode: subagent\ntemperature: 0.1\npermission:\n  edit: deny\n  bash: deny',
    ],
    [
      `.gemini/agents/gemini-${name}.md`,
      `name: gemini-${name}\ndescription: >\n  Fixes\n  things\ntools:\n  - read_file\n  - replace\nmax_turns: 9`,
    ],
  ];
}

function importing(count: number, flags: string[] = []): Subject {
  const home = mkdtempSync(join(root, 'home-'));
  const codexHome = join(home, '.codex');
  for (let index = 0; index < count / 4; index += 1) {
    for (const [path, fields] of agents(`${index}`))
      fs.outputFileSync(join(home, 'collection', path), `---\n${fields}\n---\n${PROMPT}`);
    fs.outputFileSync(join(home, `collection/commands/${index}.md`), '---\ndescription: Runs\n---\nRun $ARGUMENTS');
  }
  const env = { PATH: process.env.PATH, HOME: home, CODEX_HOME: codexHome, ROLECAST_CODEX: CODEX };
  return {
    label: `\`${['import', ...flags].join(' ')}\`, ${count} agents`,
    prepare: () => fs.emptyDirSync(codexHome),
    run(probe) {
      const args = [...probe, packagePath('scripts/rolecast.mjs'), 'import', 'collection', '--json', ...flags];
      const stdio: ('ignore' | 'pipe')[] = ['ignore', 'pipe', 'pipe', 'pipe'];
      const { status, output } = spawnSync(process.execPath, args, { env, cwd: home, stdio, maxBuffer: 2 ** 28 });
      if (status !== 0 || JSON.parse(String(output[1])).imported.length !== count)
        throw new Error(`The import failed: ${String(output[1]).slice(0, 1000)}${output[2]}`);
      return Number(output[3]);
    },
  };
}

try {
  const pairs = [[], ['--dry-run']].map((flags) => [importing(200, flags), importing(2000, flags)] as const);
  const results = await measure(pairs.flat(), rounds);
  const time = (subject: Subject): number => results.get(subject)?.milliseconds ?? NaN;
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${rounds} rounds\n`);
  console.log('| Work | Median | Peak memory | × the row above |\n|---|--:|--:|--:|');
  for (const [small, large] of pairs) {
    const ratio = time(large) / time(small);
    for (const subject of [small, large]) {
      const cells = [
        subject.label,
        `${time(subject).toFixed(0)} ms`,
        `${results.get(subject)?.megabytes?.toFixed(0)} MB`,
        subject === large ? ratio.toFixed(2) : '',
      ];
      console.log(`| ${cells.join(' | ')} |`);
    }
    if (ratio > MAX_RATIO) process.exitCode = 1;
  }
} finally {
  fs.removeSync(root);
}
