// Tells a collection's agents from the commands, skills, templates and docs that lie beside them.
import { posix } from 'node:path';
import { COPILOT_FILE } from '../dialects/copilot.ts';
import { hasAny, textOf, type MarkdownFile } from '../markdown/front-matter.ts';

const AGENT_FOLDER = /^((sub-?)?agents?|chatmodes)$/i;
/** Tools load what is in these as something else. */
const COMMAND_FOLDER = /^(slash-)?commands?$/i;
const OTHER_FOLDER = /^(skills?|output-styles|(issue|pull_request|discussion)_template)$/i;
/** An agent in these is there to be read or copied. */
const SAMPLE_FOLDER = /^_*(templates?|examples?|samples?|fixtures?|testdata|archived?|deprecated)_*$/i;
/** At the top of a collection, or above an agents folder, these hold samples. Elsewhere they may be categories. */
const PROJECT_FOLDER = /^(docs?|tests?|website)$/i;
const SUPPORT_FOLDER =
  /^(docs?|tests?|prompts|instructions|rules|hooks|workflows|references?|context|tools|scripts|memory)$/i;

const OTHER_FILE = /^SKILL\.md$|\.(prompt|instructions)\.md$/i;
const README = /^readme([._][\w-]+|-\w\w(-\w\w)?)?\.\w+$/i;
const PROJECT_DOCUMENT = /^(AGENTS|CLAUDE|GEMINI|CHANGELOG|CONTRIBUTING|CODE_OF_CONDUCT|LICENSE|SECURITY)[._]/;
const TEMPLATE_FILE = /^_|^((sub)?agent[-_])?template([-_]agent)?\.|\.template\./i;
const PLACEHOLDER = /\{\{|^[<[{].*[>\]}]$/;

const AGENT_KEYS = ['tools', 'disallowedTools', 'permissionMode', 'permission', 'mode', 'model', 'color', 'kind'];
const COMMAND_KEYS = ['allowed-tools', 'argument-hint', 'agent', 'subtask'];
const PAGE_KEYS = ['title', 'layout', 'slug', 'permalink', 'sidebar_position', 'date'];
/** Of issue templates, editor rules and workflows. */
const FOREIGN_KEYS = ['about', 'applyTo', 'globs', 'alwaysApply', 'inclusion', 'on'];

export type Verdict =
  | { kind: 'agent' }
  /** Imported only if it is asked for by name, or the collection has nothing surer. */
  | { kind: 'doubtful'; reason: string }
  | { kind: 'skipped'; reason: string }
  /** Plainly something else, so nothing is said. */
  | { kind: 'other' };

export interface Location {
  name: string;
  /** `loose` is in no folder with a meaning, and `stray` is the same in a collection that has an agents folder. */
  kind: 'agents' | 'loose' | 'stray' | 'support' | 'sample' | 'other';
  /** The folder that decides the kind. */
  folder?: string;
}

/** Gives the function that locates each of `files`, which are paths from the collection's root. */
export function locator(rootName: string, files: readonly string[]): (path: string) => Location {
  const skills = new Set(files.filter((file) => posix.basename(file) === 'SKILL.md').map(posix.dirname));
  const hasAgentFolder = files.some((file) => file.split('/').some((part) => AGENT_FOLDER.test(part)));
  // A repository may be called `agents` and keep them in folders of that name.
  const isAgentFolder = AGENT_FOLDER.test(rootName) && !hasAgentFolder;

  return (path) => {
    const folders = path.split('/');
    const name = folders.pop() ?? '';
    const lastAgents = folders.findLastIndex((folder) => AGENT_FOLDER.test(folder));
    const kinds = folders.map((folder, index) => {
      const isWorkflows = folder === 'workflows' && folders[index - 1] === '.github';
      if (
        COMMAND_FOLDER.test(folder) ||
        OTHER_FOLDER.test(folder) ||
        isWorkflows ||
        skills.has(folders.slice(0, index + 1).join('/'))
      )
        return 'other';
      const isAbove = index < lastAgents || (index === 0 && !isAgentFolder);
      if (SAMPLE_FOLDER.test(folder) || (isAbove && PROJECT_FOLDER.test(folder))) return 'sample';
      return SUPPORT_FOLDER.test(folder) ? 'support' : undefined;
    });
    const at = (kind: Location['kind']): number => kinds.findLastIndex((each) => each === kind);
    const found = (kind: Location['kind']): Location => ({ name, kind, folder: folders[at(kind)] });
    // A skill may bring agents of its own, but `commands/agents/` holds commands about agents.
    const commands = [rootName, ...folders].slice(0, lastAgents + 2).find((folder) => COMMAND_FOLDER.test(folder));
    if (commands) return { name, kind: 'other', folder: commands };
    if (at('other') > lastAgents) return { ...found('other'), kind: lastAgents >= 0 ? 'sample' : 'other' };
    if (at('sample') >= 0) return found('sample');
    if (lastAgents >= 0 || isAgentFolder) return { name, kind: 'agents' };
    return at('support') >= 0 ? found('support') : { name, kind: hasAgentFolder ? 'stray' : 'loose' };
  };
}

function elsewhere({ folder }: Location): string {
  return folder ? `It is in ${folder}/, which is not a folder of agents.` : 'It lies outside the agents folders.';
}

/** What the fields show the file to be, if not an agent. */
function otherKind(markdown: MarkdownFile): string | undefined {
  if (hasAny(markdown, FOREIGN_KEYS)) return 'a template, a rule or a workflow';
  if (hasAny(markdown, ['tools', 'mode'])) return undefined;
  const isNamed = markdown.fields.has('name');
  if (markdown.body.includes('$ARGUMENTS') && !hasAny(markdown, AGENT_KEYS)) return 'a slash command';
  if (!isNamed && hasAny(markdown, COMMAND_KEYS)) return 'a slash command';
  return !isNamed && hasAny(markdown, PAGE_KEYS) && !hasAny(markdown, AGENT_KEYS)
    ? 'a page of documentation'
    : undefined;
}

/** For Markdown with no front matter, or with none of an agent's fields. `besideAgents`: its folder holds some. */
export function classifyBare(location: Location, text: string, besideAgents: boolean): Verdict {
  const { name, kind } = location;
  if (README.test(name) || PROJECT_DOCUMENT.test(name) || OTHER_FILE.test(name) || kind === 'other')
    return { kind: 'other' };
  const isExpected =
    kind === 'agents' ||
    besideAgents ||
    COPILOT_FILE.test(name) ||
    ((kind === 'loose' || kind === 'stray') && /^You are /m.test(text));
  return isExpected
    ? { kind: 'skipped', reason: 'It has no front matter with a name or a description.' }
    : { kind: 'other' };
}

export function hasAgentFields(markdown: MarkdownFile): boolean {
  return hasAny(markdown, ['name', 'description', 'tools', 'permission']);
}

export function classifyMarkdown(location: Location, markdown: MarkdownFile): Verdict {
  const { name, kind } = location;
  const isCopilot = COPILOT_FILE.test(name);
  const isWhole = markdown.fields.has('name') && markdown.fields.has('description');
  const isSure =
    isCopilot ||
    (markdown.fields.has('description') && hasAny(markdown, isWhole ? AGENT_KEYS : ['mode', 'permission']));
  const other = isCopilot ? undefined : otherKind(markdown);

  if (OTHER_FILE.test(name))
    return kind === 'agents' ? { kind: 'skipped', reason: 'It is a skill, a prompt or a rule.' } : { kind: 'other' };
  if (kind === 'other') {
    const looksLikeOne = isCopilot || (isWhole && !other && markdown.fields.has('tools'));
    return looksLikeOne ? { kind: 'skipped', reason: elsewhere(location) } : { kind: 'other' };
  }
  if (README.test(name) || (PROJECT_DOCUMENT.test(name) && !isSure))
    return isWhole && kind !== 'support'
      ? { kind: 'skipped', reason: 'Its name is that of a document.' }
      : { kind: 'other' };
  if (TEMPLATE_FILE.test(name) || PLACEHOLDER.test(textOf(markdown, 'name') ?? ''))
    return { kind: 'skipped', reason: 'It is a template or a draft.' };
  if (kind === 'agents') return { kind: 'agent' };
  if (other) return isWhole ? { kind: 'skipped', reason: `It looks like ${other}.` } : { kind: 'other' };
  if (kind === 'loose' || (kind === 'stray' && isWhole) || (kind !== 'sample' && isSure)) return { kind: 'agent' };
  return isWhole || isSure || kind === 'stray' ? { kind: 'doubtful', reason: elsewhere(location) } : { kind: 'other' };
}

/** By its text, since a file that does not parse must be told apart too. */
export function classifyToml(location: Location, text: string, parses: boolean): Verdict {
  const { name, kind } = location;
  const [topLevel = ''] = text.split(/^[ \t]*\[/m, 1);
  const isRole = /^[ \t]*["']?developer_instructions["']?[ \t]*=/m.test(text);
  const isNear = !parses || /^[ \t]*(instructions|description|prompt)[ \t]*=/m.test(topLevel);
  if (isRole && TEMPLATE_FILE.test(name)) return { kind: 'skipped', reason: 'It is a template or a draft.' };
  if (kind === 'other') return isRole ? { kind: 'skipped', reason: elsewhere(location) } : { kind: 'other' };
  if (isRole) return kind === 'sample' ? { kind: 'doubtful', reason: elsewhere(location) } : { kind: 'agent' };
  if (isNear && (kind === 'agents' || kind === 'loose')) return { kind: 'agent' };
  return kind === 'agents' ? { kind: 'skipped', reason: 'It has no `developer_instructions`.' } : { kind: 'other' };
}

/** For what a tool's own config names as an agent. */
export function classifyDeclared(location: Location): Verdict {
  const isSample = location.kind === 'sample' || location.kind === 'other';
  return isSample ? { kind: 'doubtful', reason: elsewhere(location) } : { kind: 'agent' };
}
