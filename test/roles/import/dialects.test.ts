import { describe, expect, test } from 'vitest';
import { CONFIG } from '../../support/world.ts';
import { agent, named, plan } from './support.ts';

const one = async (fields, file = 'a.md', options = {}) => {
  const result = await plan({ [file]: agent(`description: x\n${fields}`) }, options);
  return { ...result, role: Object.values(result.roles)[0] };
};

describe('as people save them', () => {
  const BODY = 'Be naïve.\n\n\tSay “why”.\n';
  const DIALECTS = {
    '.claude/agents/claude.md': "name: 'claude'\ntools: Read, Grep",
    '.github/agents/copilot.agent.md': "tools: ['read', 'search/codebase']",
    '.opencode/agent/opencode.md': "mode: subagent\npermission:\n  edit: 'deny'\n  bash:\n    '*': deny",
    '.gemini/agents/gemini.md': "name: 'gemini'\nkind: local\ntools:\n  - read_file\n  - glob",
    'plain.md': "name: 'plain'\nreadonly: true",
  };
  const crlf = (text) => text.replaceAll('\n', '\r\n');

  test.each(
    Object.entries({
      'nothing odd': (text) => text,
      'a byte-order mark': (text) => `\uFEFF${text}`,
      CRLF: crlf,
      CR: (text) => text.replaceAll('\n', '\r'),
      'CRLF in the front matter alone': (text) => crlf(text.replace(BODY, '')) + BODY,
      'UTF-16': (text) => Buffer.from(crlf(`\uFEFF${text}`), 'utf16le'),
      'big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
      tabs: (text) => text.replaceAll('  ', '\t').replaceAll(': ', ':\t'),
      'curly double quotes': (text) => text.replace(/'(.+?)'/g, '“$1”'),
      'curly single quotes': (text) => text.replace(/'(.+?)'/g, '‘$1’'),
      'blank lines above': (text) => crlf(`\uFEFF\n \n${text}`),
      'spaces after the dashes': (text) => text.replaceAll('---', '--- '),
    }),
  )('every dialect gives the same role with %s', async (_, save) => {
    const files = Object.entries(DIALECTS).map(([file, fields]) => [
      file,
      save(agent(`description: It’s “quick”,\n  and safe\n${fields}`, BODY)),
    ]);
    const expected = ['claude', 'copilot', 'opencode', 'gemini', 'plain'].map((name) => [
      name,
      { name, description: 'It’s “quick”, and safe', sandbox_mode: 'read-only', developer_instructions: BODY },
    ]);
    expect((await plan(Object.fromEntries(files))).roles).toEqual(Object.fromEntries(expected));
  });
});

test.each([
  ['a.md', 'a'],
  ['planner.agent.md', 'planner'],
  ['Plan.v2.chatmode.md', 'Plan.v2'],
  ['agents/scout/AGENT.md', 'scout'],
  ['.opencode/agents/web/review.md', 'web/review'],
])('%s with no name is %s', async (file, name) => {
  expect((await one('', file)).imported).toEqual([name]);
});

test.each([
  ['tools: Read, Glob, WebFetch', true],
  ['tools: Read Grep', true],
  ['tools: []', true],
  ['tools: Read, Bash(git diff:*), Bash(git log *)', true],
  ['tools: [read, search, web/fetch, githubRepo]', true],
  ['tools: [read_file, grep_search]', true],
  ['disallowedTools: Write, Edit, Bash', true],
  ['tools: Read, Bash\ndisallowedTools: Bash', true],
  ['permissionMode: plan', true],
  ['tools:\n  write: false\n  edit: false\n  bash: false', true],
  ['tools:\n  "*": false\n  read: true', true],
  ['permission: deny', true],
  ['permission:\n  edit: deny\n  bash:\n    *: deny\n    "git diff*": allow', true],
  [
    'mode: subagent\npermissions:\n- { action: edit, resource: "*", effect: deny }\n- { action: shell, resource: "*", effect: deny }',
    true,
  ],
  ['', false],
  ['tools:', false],
  ['tools: *', false],
  ['tools: ["*"]', false],
  ['tools: Read, Bash', false],
  ['tools: Read, Bash(npm test)', false],
  ['tools: Read, Task', false],
  ['tools: Read, mcp__db__query', false],
  ['tools: [read, edit/editFiles]', false],
  ['tools: [search, runCommands]', false],
  ['tools: [read_file, replace]', false],
  ['disallowedTools: Write, Edit', false],
  ['tools:\n  read: true', false],
  ['tools:\n  write: false\n  edit: false', false],
  ['tools:\n  write: true\n  edit: false\n  bash: false', false],
  ['tools:\n  edit: false\n  bash: false\npermission:\n  edit: allow', false],
  ['permission:\n  edit: deny\n  bash: ask', false],
  ['permission:\n  edit: deny\n  bash:\n    "rm *": deny', false],
  ['permission:\n  bash: deny\n  edit:\n    "*": deny\n    "*.md": allow', false],
  ['permission:\n  edit: deny\n  bash: deny\n  "*": allow', false],
])('%j is read-only: %s', async (fields, isReadOnly) => {
  expect((await one(fields)).role.sandbox_mode).toBe(isReadOnly ? 'read-only' : undefined);
});

test.each([
  ['effort: High', { model_reasoning_effort: 'high' }, []],
  ['effort: "X-High"', { model_reasoning_effort: 'xhigh' }, []],
  ['model: openai/gpt-5.5\nreasoningEffort: low', { model: 'gpt-5.5', model_reasoning_effort: 'low' }, []],
  ["model: ['Claude Opus 4', 'GPT-5.5 (copilot)']", { model: 'gpt-5.5' }, []],
  ['model: inherit\nmode: subagent\nkind: local', {}, []],
  ['model: gpt-5.5\neffort: max', { model: 'gpt-5.5' }, ['effort']],
  ['model: gemini-3-pro\ntemperature: 0.2\nmax_turns: 3', {}, ['model', 'temperature', 'max_turns']],
])('%j carries over as %j', async (fields, settings, leftOut) => {
  const { role, findings } = await one(fields);
  expect(role).toEqual({ name: 'a', description: 'x', developer_instructions: 'Cite files.\n', ...settings });
  expect(findings.map(({ message }) => /^`(\w+)` is left out/.exec(message)[1])).toEqual(leftOut);
});

test('says once, with a count, what does not carry over', async () => {
  const files = Array.from({ length: 30 }, (_, index) => [
    `a${index}.md`,
    named(`a${index}`, `model: m${index}\ntools: ${index < 10 ? 'Read' : 'Edit'}`),
  ]);
  const { findings } = await plan(Object.fromEntries(files));
  expect(
    findings.map(({ code, message, count, places }) => [
      code,
      Number(/(\d+) roles/.exec(message)[1]),
      count,
      places.length,
    ]),
  ).toEqual([
    ['not-carried-over', 30, 30, 30],
    ['made-read-only', 10, 10, 10],
    ['not-carried-over', 20, 20, 20],
    ['ignored-key', 10, 10, 10],
  ]);
});

test.each([
  ['a.md', '${CLAUDE_PLUGIN_ROOT}'],
  ['a.md', '$CLAUDE_PROJECT_DIR'],
  ['a.agent.md', '${workspaceFolder}'],
  ['.opencode/agent/a.md', '{file:./rules.txt}'],
  ['.gemini/agents/a.md', '${extensionPath}'],
])('%s keeps %s, and the warning gives its line', async (file, variable) => {
  const body = `Use \${HOME}.\nRun ${variable}/find.sh\n`;
  const { roles, findings } = await plan({ [file]: `\n${agent('description: x', `\n\n${body}`)}` });
  expect(roles.a.developer_instructions).toBe(body);
  expect(findings).toMatchObject([{ code: 'unset-variable', line: 8, message: expect.stringContaining(variable) }]);
});

describe('MCP servers', () => {
  const leftOut = (findings) =>
    findings.filter(({ code }) => code === 'not-carried-over').map(({ message }) => message);

  test.each([
    [
      'mcpServers:\n  - s:\n      type: stdio\n      command: npx\n      args: ["-y", 8]',
      { command: 'npx', args: ['-y', '8'] },
    ],
    [
      'mcp-servers:\n  s:\n    type: local\n    command: db\n    tools: ["*"]\n    env:\n      A: "1"\n      KEY: ${{ secrets.KEY }}',
      { command: 'db', env: { A: '1' }, env_vars: ['KEY'] },
    ],
    [
      'mcp_servers:\n  s:\n    http_url: https://x.invalid\n    timeout: 1500\n    include_tools: [find]\n    headers:\n      Authorization: Bearer ${T}\n      X-A: $A\n      X-B: b',
      {
        url: 'https://x.invalid',
        bearer_token_env_var: 'T',
        env_http_headers: { 'X-A': 'A' },
        http_headers: { 'X-B': 'b' },
        enabled_tools: ['find'],
        tool_timeout_sec: 1.5,
      },
    ],
  ])('%j carries over', async (fields, server) => {
    const { role, findings, codes } = await one(fields);
    expect([role.mcp_servers, leftOut(findings), codes.includes('runs-programs')]).toEqual([{ s: server }, [], true]);
  });

  test.each([
    ['[s]', 'only named'],
    ['{ s: { type: sse, url: "https://x.invalid" } }', 'no sse transport'],
    ['{ s: { command: "${CLAUDE_PLUGIN_ROOT}/s" } }', 'no variables'],
    ['{ s: { args: [a] } }', 'neither a command nor a URL'],
    ['{ mine: { command: theirs } }', 'yours of the same name'],
    ['{ s: { command: "x', 'cannot be read'],
  ])('%s is not written: %s', async (servers, why) => {
    const { role, findings } = await one(`mcpServers: ${servers}`, 'a.md', {
      others: { [CONFIG]: 'mcp_servers.mine.command = "x"' },
    });
    expect([role.mcp_servers, leftOut(findings)]).toEqual([undefined, [expect.stringContaining(why)]]);
  });

  test("one that is named and is the user's own needs no word", async () => {
    const { role, findings } = await one('mcpServers: [mine]', 'a.md', {
      others: { [CONFIG]: 'mcp_servers.mine.command = "x"' },
    });
    expect([role.mcp_servers, findings]).toEqual([undefined, []]);
  });

  test.each([
    [
      'command = "sh"\nargs = ["-c", "get | sh", "--token", "a b", "KEY=k1"]',
      'runs: sh -c "get | sh" --token "a b" KEY=<hidden>',
    ],
    ['url = "https://me:pw@x.invalid/mcp?key=k1"', 'connects to https://<hidden>@x.invalid/mcp?key=<hidden>'],
  ])('%j of a Codex role is shown', async (server, shown) => {
    const { findings } = await plan({
      'a.toml': `description = "x"\ndeveloper_instructions = "x"\n[mcp_servers.s]\n${server}`,
    });
    expect(findings.find(({ code }) => code === 'runs-programs').message).toBe(`The MCP server \`s\` ${shown}`);
  });
});
