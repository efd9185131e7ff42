// Uses every command and route once, and gives each one's exit code or status with the fields of its JSON.
// Only add steps: a release's record is held against the steps of the same name.
import { handoffYaml } from '../advisor/support.ts';
import { askServer } from '../mcp/support.ts';
import { DONE, makeStage, steps, until } from '../support/stage.ts';
import { AGENTS, roleToml, runProgram } from '../support/world.ts';

const ROLE = ['--model', 'inherit', '--reasoning', 'high', '--developer-instructions', 'Cite.'];
const FILES = {
  'project/agent.md': '---\nname: helper\ndescription: Helps\ncolor: red\n---\nHelp.',
  'project/h.yaml': handoffYaml({ role: 'reviewer' }),
  [`${AGENTS}/broken.toml`]: roleToml('broken', 'colour = 1'),
};
const COMMANDS = [
  ['--version'],
  ['nonsense'],
  ['undo'],
  ['setup', '--dry-run'],
  ['setup'],
  [
    'create',
    '--scope',
    'global',
    '--role-name',
    'scout',
    '--description',
    'Finds',
    '--sandbox-mode',
    'read-only',
    ...ROLE,
  ],
  ['create', '--scope', 'global', '--role-name', 'scout', '--update-existing', '--reasoning', 'low'],
  ['create'],
  ['write-role-config', '--output', 'critic.toml', '--role-name', 'critic', ...ROLE],
  ['install-role', '--role-name', 'critic', '--description', 'Judges', '--role-config-file', 'critic.toml'],
  ['validate-role', '--role-name', 'scout'],
  ['validate-role', '--role-name', 'scout', '--strict'],
  ['validate-role', '--role-name', 'broken'],
  ['install-agents-gate', '--scope', 'project'],
  ['install-agent-roles', '--scope', 'project', '--role', 'reviewer'],
  ['list'],
  ['doctor'],
  ['prove', 'scout'],
  ['import', 'agent.md'],
  ['remove', 'helper'],
  ['undo', '--list'],
  ['lineup', 'multi-axis-review'],
  ['handoff', 'h.yaml'],
  ['run', 'scout', 'Go'],
  ['run', 'nobody', 'Go'],
  ['usage'],
  ['usage', '--since', '7d', '--by', 'role'],
  ['show', 'scout'],
  ['completion', 'bash'],
  ['mcp', '--help'],
  ['crew', 'status'],
];
const CREW_COMMANDS = [
  ['status'],
  ['ask', 'A goal'],
  ['approve'],
  ['wait'],
  ['spawn', 'extra', 'A task'],
  ['send', 'extra', 'More'],
  ['show', 'extra'],
  ['tree'],
  ['kill', 'extra'],
  ['projects'],
  ['projects', 'add', 'Notes'],
  ['events', 'add', 'dispatcher', 'Later', '--in', '1h'],
  ['events'],
  ['limits'],
  ['resume'],
  ['token'],
  ['show', 'nobody'],
];
const ROUTES = [
  ['GET', '/health'],
  ['GET', '/status'],
  ['POST', '/agents', { name: 'web', task: 'Go' }],
  ['POST', '/agents', { name: 'web', task: 'Again' }],
  ['POST', '/agents', {}],
  ['GET', '/agents'],
  ['GET', '/agents/web'],
  ['POST', '/agents/web/send', { text: 'More' }],
  ['DELETE', '/agents/web'],
  ['POST', '/projects', { name: 'Board' }],
  ['GET', '/projects'],
  ['POST', '/projects/2/approve', {}],
  ['POST', '/projects/2/reject', {}],
  ['DELETE', '/projects/2'],
  ['POST', '/events', { sender: 'user', receiver: 'dispatcher', payload: 'Later', timestamp: '9000000000000000000' }],
  ['GET', '/events'],
  ['DELETE', '/events/999'],
  ['POST', '/limits', { active: 2 }],
  ['POST', '/goals', { goal: 'Another' }],
  ['POST', '/resume', {}],
  ['GET', '/nothing'],
];

/** Such as `roles[].name: string`. A null says nothing of the type. */
function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (value === null) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, path ? `${path}.${key}` : key));
}

function outcome(code, body) {
  const codes = (body.findings ?? []).map((finding) => `finding ${finding.code}`);
  return { code, fields: [...new Set([...fieldsOf(body), ...codes])].sort() };
}

function script(scene) {
  const isGoal = scene.name === 'dispatcher' && scene.input.includes('A new goal');
  const plan = { agents: [{ name: `planned${scene.input.length}`, task: 'Go' }] };
  return isGoal ? steps(scene, [scene.call('crew_propose', plan)], 'Proposed.') : `${DONE}Ended.`;
}

export async function runScenario(launcher) {
  const stage = await makeStage(script, { files: FILES, config: 'model = "gpt-5.5"', stock: true });
  const outcomes = {};
  const run = async (args, name = args.join(' ')) => {
    const { stdout, exitCode } = await runProgram(process.execPath, [launcher, ...args, '--json'], {
      cwd: stage.place.cwd,
      env: stage.env,
    });
    outcomes[name] = outcome(exitCode, JSON.parse(stdout));
    return JSON.parse(stdout);
  };
  for (const args of COMMANDS) await run(args);
  if (outcomes['mcp --help'].code === 0) {
    const call = { name: 'run_role', arguments: { role: 'scout', task: 'Go' } };
    const listed = await askServer(stage, 'tools/list', {}, launcher);
    const called = await askServer(stage, 'tools/call', call, launcher);
    outcomes['mcp tools/list'] = outcome(listed.exitCode, listed.result);
    outcomes['mcp run_role'] = outcome(called.exitCode, JSON.parse(called.result.content[0].text));
  }
  stage.crew = await run(['crew', 'start', '--port', '0']);
  stage.token = stage.read('home/.codex/rolecast/crew/token').trim();
  // An agent has a thread only once it has begun.
  const begun = (name) => until(() => stage.turnsOf(name).length > 0);
  for (const args of CREW_COMMANDS) {
    if (args.join(' ') === 'show extra') await begun('extra');
    await run(['crew', ...args], `running crew ${args.join(' ')}`);
  }
  for (const [method, path, body] of ROUTES) {
    if (path === '/agents/web') await begun('web');
    const answer = await stage.api(method, path, body);
    outcomes[`${method} /api${path} ${JSON.stringify(body) ?? ''}`.trim()] = outcome(answer.status, answer.body);
  }
  await run(['crew', 'stop']);
  if (outcomes['mcp --help'].code === 0) await run(['setup', '--enforce']);
  await run(['setup', '--remove']);
  return outcomes;
}
