// Runs one case in a real `codex exec`, with the user's model and login but none of their roles or instructions.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDirSync } from 'fs-extra/esm';
import { stringify } from 'smol-toml';
import type { Binary } from '../scripts/codex/binary/locate.ts';
import { OFFLINE_SETTINGS, overrideArgs, runCodex } from '../scripts/codex/binary/process.ts';
import { configFileIn, stateFolder } from '../scripts/codex/paths.ts';
import { resolveUserPath } from '../scripts/files/paths.ts';
import { readBytes } from '../scripts/files/read.ts';
import { parseTomlBytes, textAt, type Table } from '../scripts/files/toml/parse.ts';
import { walkFiles } from '../scripts/files/walk.ts';
import type { Situation } from './cases.ts';
import type { Reply } from './results.ts';
import { copySkill, gateText, installedRoles, SUBAGENT_CONTEXT, transcript } from './stage.ts';

const CASE_TIMEOUT_MS = 5 * 60_000;
const MODEL_KEYS = [
  'model',
  'model_reasoning_effort',
  'model_provider',
  'model_providers',
  'openai_base_url',
  'chatgpt_base_url',
];

export interface Runner {
  binary: Binary;
  /** The user's own. */
  codexHome: string;
  settings: Table;
}

interface ExecEvent {
  type: string;
  error?: { message: string };
  item?: { type: string; text?: string; command?: string; query?: string; tool?: string };
}

/** The part of the user's config that chooses and reaches the model. */
export function modelSettings(codexHome: string, model: string | undefined): Table {
  const file = configFileIn(codexHome);
  const { data } = parseTomlBytes(readBytes(file) ?? Buffer.alloc(0), file);
  const settings: Table = Object.fromEntries(Object.entries(data).filter(([key]) => MODEL_KEYS.includes(key)));
  const catalogue = textAt(data, 'model_catalog_json');
  if (catalogue) settings.model_catalog_json = resolveUserPath(codexHome, catalogue);
  // This effort turns proactive delegation on, which only some cases want.
  if (settings.model_reasoning_effort === 'ultra') settings.model_reasoning_effort = 'high';
  return { ...settings, ...(model && { model }) };
}

function setStage(root: string, situation: Situation, { codexHome, settings }: Runner): void {
  const config = {
    ...settings,
    project_root_markers: [],
    ...(situation.context === 'proactive' && { model_reasoning_effort: 'ultra' }),
    ...(situation.context === 'subagent' && { developer_instructions: SUBAGENT_CONTEXT }),
    ...(situation.context === 'no-spawn-tool' && { agents: { enabled: false } }),
  };
  mkdirSync(join(root, 'project'));
  writeFileSync(join(root, 'project', 'AGENTS.md'), gateText());
  copySkill(root);
  const agents = join(root, '.codex', 'agents');
  ensureDirSync(agents);
  for (const { name, text } of installedRoles(situation)) writeFileSync(join(agents, `${name}.toml`), text);
  writeFileSync(configFileIn(join(root, '.codex')), stringify(config), { mode: 0o600 });
  // A link, so that a login which Codex renews is renewed for the user too.
  const login = join(codexHome, 'auth.json');
  if (existsSync(login)) symlinkSync(login, join(root, '.codex', 'auth.json'));
}

function jsonLines<T>(text: string): T[] {
  return text.split('\n').flatMap((line) => (/^\{.*\}\s*$/s.test(line) ? [JSON.parse(line) as T] : []));
}

/** `codex exec --json` does not report the spawns of the newer tool set; the thread's own record has them. */
function recordedSpawns(codexHome: string): string[] {
  type Entry = { payload?: { type?: string; name?: string; arguments?: string } };
  const calls = walkFiles(join(codexHome, 'sessions'))
    .flatMap((file) => jsonLines<Entry>(readFileSync(file, 'utf8')))
    .filter(({ payload }) => payload?.type === 'function_call' && payload.name === 'spawn_agent');
  return [...new Set(calls.map(({ payload }) => `spawn_agent: ${payload?.arguments}`))];
}

function toolCall({ type, command, query, tool }: NonNullable<ExecEvent['item']>): string[] {
  if (type === 'command_execution') return [`shell: ${command}`];
  const isTalk = ['agent_message', 'reasoning', 'error', 'todo_list'].includes(type);
  return isTalk || tool === 'spawn_agent' ? [] : [`${type}: ${query ?? tool ?? ''}`.trim()];
}

export async function runCase(situation: Situation, runner: Runner, signal?: AbortSignal): Promise<Reply> {
  // Codex makes no sandbox helper for a home in the system's temporary folder.
  const scratch = join(stateFolder(runner.codexHome), 'evals');
  ensureDirSync(scratch);
  const root = mkdtempSync(join(scratch, 'case-'));
  try {
    setStage(root, situation, runner);
    const prompt = situation.history
      ? `The conversation so far. Answer its last message.\n\n${transcript(situation)}`
      : situation.prompt;
    const flags = ['--json', '--skip-git-repo-check', '--sandbox', 'read-only', ...overrideArgs(OFFLINE_SETTINGS)];
    const { exitCode, stdout, stderr } = await runCodex(runner.binary, ['exec', ...flags, '--', prompt], {
      env: { ...process.env, HOME: root, USERPROFILE: root, CODEX_HOME: join(root, '.codex') },
      cwd: join(root, 'project'),
      timeoutMs: CASE_TIMEOUT_MS,
      signal,
    });
    const events = jsonLines<ExecEvent>(stdout);
    if (exitCode !== 0) {
      const cause = events.findLast(({ error }) => error)?.error?.message ?? stderr.trim();
      throw new Error(exitCode === null ? 'Codex was stopped before it answered.' : `Codex failed: ${cause}`);
    }
    const items = events.flatMap(({ type, item }) => (type === 'item.completed' && item ? [item] : []));
    return {
      before: [...items.flatMap(toolCall), ...recordedSpawns(join(root, '.codex'))].map((call) =>
        call.replaceAll(root, '~'),
      ),
      message: items.findLast(({ type }) => type === 'agent_message')?.text ?? '',
      after: [],
    };
  } finally {
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }
}
