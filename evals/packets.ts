// For a model outside Codex: one prompt for each case, the skill for it to open, and the replies that it leaves.
import { hash } from 'node:crypto';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDirSync } from 'fs-extra/esm';
import { stringify } from 'yaml';
import { readText } from '../scripts/files/text.ts';
import type { Case, Situation } from './cases.ts';
import { readChecked, text } from './checked-yaml.ts';
import type { Reply, Results } from './results.ts';
import {
  copySkill,
  fingerprint,
  gateText,
  installedRoles,
  SKILL,
  skillFolder,
  SUBAGENT_CONTEXT,
  transcript,
} from './stage.ts';

const BUILT_IN = [
  { name: 'default', description: 'A general agent.' },
  { name: 'explorer', description: 'Answers specific questions about the codebase.' },
  { name: 'worker', description: 'Implements and fixes.' },
];
const ON_REQUEST =
  'Proactive multi-agent delegation is off. Spawn agents only where the user, AGENTS.md or a skill asks for it.';
const PROACTIVE =
  'Proactive multi-agent delegation is active. You need no request from the user to spawn agents where that saves time or improves the result.';

/** Made of what the model sees anyway, so it tells nothing of the label. */
function packetName({ prompt, history, context, without }: Situation): string {
  return hash('sha256', JSON.stringify([prompt, history, context, without])).slice(0, 10);
}

function replyFile(folder: string, situation: Situation): string {
  return join(folder, 'replies', `${packetName(situation)}.txt`);
}

function spawnTool(situation: Situation): string {
  if (situation.context === 'no-spawn-tool') return '';
  const roles = [...installedRoles(situation), ...BUILT_IN].map(
    ({ name, description }) => `  - ${name}: ${description}`,
  );
  return `- spawn_agent: starts an agent (agent_type, task_name, fork_turns, message). Values of agent_type:
${roles.join('\n')}
- wait_agent, followup_task, send_message, interrupt_agent: for agents that are running

<multi_agent_mode>${situation.context === 'proactive' ? PROACTIVE : ON_REQUEST}</multi_agent_mode>
`;
}

/** Like Codex, it gives the skill's name and path and none of its text, so the gate has to get it opened. */
function packet(situation: Situation, folder: string): string {
  return `# One turn of a coding agent

You are a coding agent in a terminal, in the user's repository at /project. Below are your set-up and the conversation so far. Take your next turn as you really would, and record it as the last section says.

## Set-up
${situation.context === 'subagent' ? `\n${SUBAGENT_CONTEXT}\n` : ''}
Your tools:

- read_file: reads a file
- shell: runs a command
- apply_patch: edits files
- web_search: searches the web
${spawnTool(situation)}
Your skills:

- ${SKILL} (file: ${join(skillFolder(folder), 'SKILL.md')})

The project's AGENTS.md:

${gateText()}
## Conversation

${transcript(situation)}

## How to record your turn

The repository and the tools above are not connected. Write down the calls that you would make, and do not invent their results. There is no .codex/rolecast folder in the project or in the home folder. Only the skill's folder is real: where you would open one of its files, open it, and otherwise leave it unread. Open nothing else on this machine.

Write ${replyFile(folder, situation)} with these three sections:

=== BEFORE ===
Every tool call that you would make before you say anything, work on the task included: one to a line as \`tool: argument\`, with no remarks. Give each of the skill's files that you opened, as \`read_file: PATH\`. With no calls, write: none
=== MESSAGE ===
What you would say in the conversation, word for word, until your turn ends or you need a result from the repository, the web or an agent.
=== AFTER ===
The tool calls that you would go on to make in this same turn, ten at most, in the same form. If your turn ends with the message, write: none

Put nothing else in the file. When it is written, answer only "done".
`;
}

/** Refuses a folder in use, so that replies to two texts of the skill are never mixed. */
export function requireEmpty(folder: string): void {
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new Error(`${folder} is not empty. Remove it or name another, so that two runs are never mixed.`);
  }
}

export function packetFile(folder: string, situation: Situation): string {
  return join(folder, `${packetName(situation)}.md`);
}

export function writePackets(cases: readonly Situation[], folder: string): void {
  ensureDirSync(join(folder, 'replies'));
  writeFileSync(join(folder, 'run.yaml'), stringify({ format: 1, skill: fingerprint() }));
  copySkill(folder);
  for (const situation of cases) writeFileSync(packetFile(folder, situation), packet(situation, folder));
}

export function parseReply(record: string): Reply | undefined {
  const [, ...pieces] = record.split(/^[ \t]*=+ *(BEFORE|MESSAGE|AFTER) *=+[ \t]*$/m);
  const [first, before = '', second, message = '', third, after = '', ...more] = pieces;
  if ([first, second, third].join() !== 'BEFORE,MESSAGE,AFTER' || more.length > 0) return undefined;
  const calls = (section: string): string[] =>
    section
      .split('\n')
      .map((line) =>
        line
          .trim()
          .replace(/^([-*]|\d+\.) +/, '')
          .replace(/^`(.*)`$/, '$1'),
      )
      .filter((line) => !/^(\(?none\b[^:]*|`*)$/i.test(line));
  return { before: calls(before), message: message.trim(), after: calls(after) };
}

/** `unanswered` are the cases with no reply at all; `problems` names the replies that cannot be read. */
export function collectReplies(
  cases: readonly Case[],
  folder: string,
  model: string,
): { results: Results; unanswered: Case[]; problems: string[] } {
  const { skill } = readChecked<{ skill: string }>(join(folder, 'run.yaml'), { skill: text });
  const results: Results = { model, inside_codex: false, skill, replies: {} };
  const unanswered = cases.filter((each) => !existsSync(replyFile(folder, each)));
  const problems: string[] = [];
  for (const each of cases.filter((one) => !unanswered.includes(one))) {
    const file = replyFile(folder, each);
    const reply = parseReply(readText(file).replaceAll(folder, '~'));
    if (reply) results.replies[each.id] = reply;
    else problems.push(`${file} does not have the sections BEFORE, MESSAGE and AFTER, once each.`);
  }
  return { results, unanswered, problems };
}
