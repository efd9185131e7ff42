// Which tools only read. Collections mix the names of several products, so one list serves all dialects.
import { valueOf, type MarkdownFile } from '../markdown/front-matter.ts';

const READING_TOOLS = new Set(
  [
    // Claude Code
    'read grep glob ls lsp notebookread webfetch websearch todoread todowrite askuserquestion skill toolsearch',
    'taskcreate taskget tasklist taskupdate sendmessage exitplanmode listmcpresourcestool readmcpresourcetool',
    // Copilot
    'search web todo todos view codebase changes fetch githubrepo problems usages searchresults findtestfiles',
    'readfile filesearch textsearch listdirectory terminallastcommand terminalselection testfailure think',
    'vscodeapi askquestions vscode/vscodeapi vscode/askquestions',
    // Gemini CLI
    'read_file read_many_files list_directory grep_search search_file_content google_web_search web_fetch',
    'write_todos ask_user activate_skill get_internal_docs',
  ].flatMap((names) => names.split(' ')),
);
/** Copilot names a tool by its set, as in `search/codebase`. */
const READING_SET = /^(read|search|web)\//;
const READING_COMMAND =
  /^(git (diff|log|show|status|blame|grep|ls-files)|grep|rg|ls|cat|head|tail|wc|pwd)(?![\w-])[^;&|>]*$/;

/** For a pattern that a shell tool is limited to, such as `git diff *`. */
export function commandOnlyReads(pattern: string): boolean {
  return READING_COMMAND.test(pattern.trim());
}

/** A tool that is not known may write. */
export function toolOnlyReads(tool: string): boolean {
  const [, name = tool, pattern] = /^(\w+)\(([^]*)\)$/.exec(tool) ?? [];
  if (/^(bash|run_shell_command)$/.test(name)) return pattern?.split(',').every(commandOnlyReads) ?? false;
  return READING_TOOLS.has(name) || READING_SET.test(name);
}

/** In lower case, from a list or from text with commas or spaces. Undefined where the field names no list. */
export function toolList(markdown: MarkdownFile, key: string): string[] | undefined {
  const value = valueOf(markdown, key);
  if (!Array.isArray(value) && (typeof value !== 'string' || !value.trim())) return undefined;
  return [value].flat().flatMap((item: unknown) => {
    const text = typeof item === 'string' ? item.toLowerCase() : '?';
    return text.match(/[^\s,，()[\]"'“”‘’]+(?:\([^()]*\))?/g)?.filter((word) => word !== '-') ?? [];
  });
}
