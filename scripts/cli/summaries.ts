/** Apart from the commands, so that the overview loads none of them. */
export const SUMMARIES = {
  setup: 'Install the AGENTS.md gate and the seven bundled roles',
  create: 'Write, install and validate a role in one step',
  'write-role-config': 'Write a role file with only the keys that you ask for',
  'install-role': 'Declare a role file in config.toml',
  'validate-role': 'Check one role against your Codex',
  'install-agents-gate': 'Add, update or remove the AGENTS.md gate',
  'install-agent-roles': 'Install the bundled roles',
  list: 'List the roles, with their status',
  show: 'Show one role, and what of it holds on each route',
  doctor: 'Find what is wrong with your roles and set-up, and fix it',
  prove: 'Spawn roles in your own Codex and show what they really get',
  import: 'Install roles and Markdown agents from files or git',
  remove: 'Take out a role',
  undo: 'Restore the files of an earlier change',
  lineup: 'Resolve a lineup against the roles that really load',
  handoff: 'Check handoffs and print their spawn calls',
  run: 'Run one role with its sandbox, web search and MCP settings enforced',
  mcp: 'Serve the run_role tool, with which Codex runs a role in an enforced read-only sandbox',
  crew: 'Supervise a tree of agents under one dispatcher',
  usage: 'Show what each subagent cost, and which files it patched',
  completion: 'Print the script for Tab completion in bash, zsh, fish or PowerShell',
} as const;

export type CommandName = keyof typeof SUMMARIES;
