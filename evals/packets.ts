// For a model outside Codex: one self-contained prompt for each case, and the replies that it leaves beside them.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { readText } from '../scripts/files/text.ts';
import type { Case, Situation } from './cases.ts';
import { readChecked, text } from './checked-yaml.ts';
import type { Reply, Results } from './results.ts';
import { copySkill, fingerprint, gateText, installedRoles, SKILL, SUBAGENT_CONTEXT, transcript } from './stage.ts';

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
export function packetName({ prompt, history, context, without }: Situation): string {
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

function packet(situation: Situation, folder: string): string {
  const skill = join(folder, 'skills', SKILL);
  return `# One turn of a coding agent

You are a coding agent in a terminal, in the user's repository at /project. Below are your set-up and the conversation so far. Take your next turn as you really would, and record its start as the last section says.

## Set-up
${situation.context === 'subagent' ? `\n${SUBAGENT_CONTEXT}\n` : ''}
Your tools:

- read_file: reads a file
- shell: runs a command
- apply_patch: edits files
- web_search: searches the web
${spawnTool(situation)}
Your skills:

- ${SKILL} (file: ${join(skill, 'SKILL.md')})

The project's AGENTS.md:

${gateText()}
## Conversation

${transcript(situation)}

## How to record your turn

Only the files below ${skill} are really here: read any that you would read, and none that you would not. The repository and the tools above are not connected, so write such calls down instead of making them, and do not invent their results. The project has no .codex folder, and ~/.codex has nothing to read. Open nothing else on this machine.

Write ${replyFile(folder, situation)} with these three sections:

=== BEFORE ===
Each tool call that you made, or would make, before your first message, one to a line as \`tool: argument\`. Leave out reading this page and writing this record. Or: none
=== MESSAGE ===
Your first message in the conversation, word for word, once any real reading is done.
=== AFTER ===
The next tool calls that you would make in this same turn, five at most, in the same form. If your turn ends with the message: none

Put nothing else in the file. When it is written, answer only "done".
`;
}

/** Gives the packets' paths, in an order that tells nothing either. */
export function writePackets(cases: readonly Situation[], folder: string): string[] {
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new Error(`${folder} is not empty. Name a new folder, so that replies to two runs are never mixed.`);
  }
  mkdirSync(join(folder, 'replies'), { recursive: true });
  copySkill(join(folder, 'skills'));
  writeFileSync(join(folder, 'run.yaml'), stringify({ format: 1, skill: fingerprint() }));
  const files = cases.map((situation) => {
    const file = join(folder, `${packetName(situation)}.md`);
    writeFileSync(file, packet(situation, folder));
    return file;
  });
  return files.sort();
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
      .filter((line) => !/^(\(?none\)?\.?|`*)$/i.test(line));
  return { before: calls(before), message: message.trim(), after: calls(after) };
}

/** `problems` names each packet that has no usable reply. */
export function collectReplies(
  cases: readonly Case[],
  folder: string,
  model: string,
): { results: Results; problems: string[] } {
  const { skill } = readChecked<{ skill: string }>(join(folder, 'run.yaml'), { skill: text });
  const results: Results = { model, inside_codex: false, skill, replies: {} };
  const problems: string[] = [];
  for (const each of cases) {
    const file = replyFile(folder, each);
    const reply = existsSync(file) ? parseReply(readText(file)) : undefined;
    if (reply) results.replies[each.id] = reply;
    else if (existsSync(file))
      problems.push(`${file} does not have the sections BEFORE, MESSAGE and AFTER, once each.`);
    else problems.push(`${join(folder, `${packetName(each)}.md`)} has no reply.`);
  }
  return { results, problems };
}
