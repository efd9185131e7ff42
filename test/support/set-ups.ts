// Seeded Codex set-ups, about half of them broken. Nothing in them starts a program or names a host.
import { dirname } from 'node:path';
import fc from 'fast-check';
import { catalogueJson } from './catalogue.ts';
import { worktreeFiles } from './worktrees.ts';
import { skillMd } from './world.ts';

const NAMES = ['scout', 'critic', 'worker'];
/** PROJECT is the checkout that Codex starts in. */
const LAYERS = {
  user: 'home/.codex/config.toml',
  project: 'PROJECT/.codex/config.toml',
  app: 'PROJECT/app/.codex/config.toml',
  system: 'etc/codex/config.toml',
  managed: 'etc/codex/managed_config.toml',
  profile: 'home/.codex/work.config.toml',
};
const CATALOGUE = catalogueJson(
  ['acme/big-2', ['low', 'high'], { multi_agent_version: 'v2' }],
  ['gpt-5.5', ['low', 'max']],
  ['house', ['low', 'any'], { visibility: 'hide' }],
);

const sometimes = (often, ...rare) =>
  fc.oneof({ weight: often, arbitrary: fc.constant('') }, { weight: 1, arbitrary: fc.constantFrom(...rare) });

const roleFile = fc.record({
  name: fc.constantFrom(...NAMES),
  path: fc.constantFrom(
    ...Array(5).fill('agents/NAME.toml'),
    ...'agents/NAME.old.toml agents/a/b/NAME.toml agents/.hidden/NAME.toml agents/zz.toml agents/NAME.TOML'.split(' '),
    'roles/NAME.toml',
  ),
  lacks: sometimes(4, 'name', 'description', 'developer_instructions'),
  setting: sometimes(
    1,
    'model = "gpt-5.5"',
    'model = "gpt-5.4"\nmodel_reasoning_effort = "high"',
    'model = "gpt-5.5"\nmodel_reasoning_effort = "max"',
    'model = "gpt-6-luna"',
    'model = "house-model"\nmodel_reasoning_effort = "any"',
    'model = "acme/big-2"\nmodel_reasoning_effort = "xhigh"',
    'model = "acme/big-2-mini"\nmodel_reasoning_effort = "high"',
    'model = "proxy/gpt-5.5"\nmodel_reasoning_effort = "max"',
    'service_tier = "fast"',
    'model_reasoning_effort = "max"',
    'model_reasoning_effort = "hihg"',
    'sandbox_mode = "read-only"',
    'web_search = "disabled"',
    'features.shell_tool = false',
    'nickname_candidates = ["Ada", "Bo"]',
    'sandbox_workspace_write.extra = 1',
    'mcp_servers.docs = { command = "none", enabled = false }',
    'skills.config = [{ name = "x", enabled = false }]',
  ),
  fault: sometimes(
    5,
    'effort = "high"',
    'tools = ["Read"]',
    'model_verbosity = "loud"',
    'approval_policy = 3',
    'mcp_servers.other.enabled = false',
    'oops = = 1',
    'description = "twice"',
  ),
  saved: sometimes(3, 'bom', 'crlf', 'utf16', 'link'),
  declared: sometimes(
    1,
    'right',
    'right',
    'right',
    'bare',
    'other name',
    'absolute',
    'nowhere',
    'no file',
    'extra key',
  ),
});

const layer = fc.record({
  roles: fc.array(roleFile, { maxLength: 3 }),
  setting: sometimes(
    2,
    'model = "gpt-5.5"',
    'model = "gpt-6-luna"',
    'model_reasoning_effort = "max"',
    'agents.default_subagent_model = "gpt-5.5"',
    'agents.default_subagent_model = "house-model"',
    'agents.default_subagent_reasoning_effort = "xhigh"',
    'agents.enabled = false',
    'agents.enabled = true',
    'features.multi_agent = false',
    'features.multi_agent = true',
    'agents.max_depth = 0',
    'unheard_of = 1',
    'model_catalog_json = "models.json"',
    'model_catalog_json = "models.json"\nmodel = "acme/big-2"',
    'profiles.work.model = "gpt-5.5"',
    'skills.include_instructions = false',
  ),
  skillRule: sometimes(
    3,
    'name = "alpha", enabled = false',
    'name = "alpha", enabled = true',
    "path = '$ROOT/home/.agents/skills/beta/SKILL.md', enabled = false",
    'path = "~/.agents/skills/beta/SKILL.md", enabled = false',
    "path = '$ROOT/home/.agents/skills/beta', enabled = false",
    `name = "beta", path = '$ROOT/home/.agents/skills/beta/SKILL.md', enabled = false`,
  ),
  fault: sometimes(
    18,
    'agents.model = "gpt-5.5"',
    'agents.interrupt_message = "yes"',
    'agents.odd.nickname_candidates = "Ada"',
    'sandbox_mode = "open"',
    'approval_policy = "untrusted"',
    'profile = "fast"',
    'mcp_servers.docs.enabled = false',
    'model_instructions_file = "gone.md"',
    '[unclosed',
  ),
});

function declaration({ name, declared }, path, folder) {
  const described = 'description = "Declared"';
  const bodies = {
    right: `${described}, config_file = "${path}"`,
    bare: `config_file = "${path}"`,
    absolute: `${described}, config_file = '$ROOT/${folder}/${path}'`,
    nowhere: `${described}, config_file = "gone/${name}.toml"`,
    'no file': described,
    'extra key': `${described}, config_file = "${path}", model = "x"`,
  };
  return [declared === 'other name' ? `${name}_2` : name, `{ ${bodies[declared] ?? bodies.right} }`];
}

function addRole(files, role, file) {
  const fields = { name: role.name, description: 'In the file', developer_instructions: `You come from <${file}>.` };
  const lines = Object.entries(fields).flatMap(([key, value]) => (key === role.lacks ? [] : `${key} = "${value}"`));
  const text = [...lines, role.setting, role.fault].join('\n');
  const forms = {
    bom: `\uFEFF${text}`,
    crlf: text.replaceAll('\n', '\r\n'),
    utf16: Buffer.from(`\uFEFF${text}`, 'utf16le'),
  };
  if (role.saved === 'link') files[`dotfiles/${file.replace('PROJECT', 'checkout')}`] = text;
  files[file] =
    role.saved === 'link'
      ? { symlink: `$ROOT/dotfiles/${file.replace('PROJECT', 'checkout')}` }
      : (forms[role.saved] ?? text);
}

const CHECKOUTS = {
  project: {},
  tree: worktreeFiles('tree'),
  moved: worktreeFiles('tree', 'moved'),
  copied: { ...worktreeFiles('tree'), 'copied/.git': 'gitdir: $ROOT/project/.git/worktrees/tree' },
  forged: { 'forged/.git': 'gitdir: $ROOT/project/.git/worktrees/none' },
  relative: {
    ...worktreeFiles('relative'),
    'relative/.git': 'gitdir: ../project/.git/worktrees/relative\r\n',
    'project/.git/worktrees/relative/gitdir': '../../../../relative/.git\n',
  },
  'project/nested': worktreeFiles('tree', 'project/nested'),
  'project/module': {
    'project/module/.git': 'gitdir: ../.git/modules/module',
    'project/.git/modules/module/HEAD': 'x',
  },
  plain: {},
};

const skill = fc.record({
  name: fc.constantFrom('alpha', 'beta'),
  folder: fc.constantFrom(
    ...'home/.agents home/.agents home/.codex PROJECT/.agents PROJECT/.codex PROJECT/app/.agents etc/codex'.split(' '),
  ),
  below: sometimes(2, 'vendor/', '.hidden/', '1/2/3/4/5/', '1/2/3/4/5/6/'),
  form: sometimes(3, 'no name', 'no description', 'crlf', 'bom', 'link'),
});

function addSkill(files, { name, folder, below, form }) {
  const text = skillMd(name);
  const forms = {
    'no name': text.replace(/name: .*\n/, ''),
    'no description': text.replace(/description: .*\n/, ''),
    crlf: text.replaceAll('\n', '\r\n'),
    bom: `\uFEFF${text}`,
  };
  const path = `${folder}/skills/${below}${name}`;
  if (form === 'link')
    Object.assign(files, { [`store/${name}/SKILL.md`]: text, [`${path}-link`]: { symlink: `$ROOT/store/${name}` } });
  else files[`${path}/SKILL.md`] = forms[form] ?? text;
}

function addLayer(files, file, { roles, setting, skillRule, fault }, more) {
  const folder = dirname(file);
  const declarations = new Map();
  for (const role of roles) {
    const path = role.path.replace('NAME', role.name);
    addRole(files, role, `${folder}/${path}`);
    if (role.declared) declarations.set(...declaration(role, path, folder));
  }
  if (setting.includes('models.json')) files[`${folder}/models.json`] = CATALOGUE;
  const declared = [...declarations].map(([key, body]) => `agents.${key} = ${body}`);
  const lines = [setting, skillRule && `skills.config = [{ ${skillRule} }]`, ...declared, ...more, fault];
  if (lines.some(Boolean)) files[file] = lines.join('\n');
}

function toFiles({ layers, trust, trustIn, markers, markersIn, checkout, cwd, profile, skills, required }, withEtc) {
  const files = { 'PROJECT/app/README': '', ...CHECKOUTS[checkout] };
  for (const [name, file] of Object.entries(LAYERS)) {
    const trusted = trust.map(([path, level]) => `projects.'$ROOT/${path}'.trust_level = "${level}"`);
    const more = [
      ...(name === trustIn ? trusted : []),
      ...(name === markersIn && markers ? [`project_root_markers = ${markers}`] : []),
    ];
    addLayer(files, file, layers[name] ?? { roles: [], setting: '' }, more);
  }
  for (const each of skills) addSkill(files, each);
  if (required) files['etc/codex/requirements.toml'] = required;
  const placed = (text) => (typeof text === 'string' ? text.replaceAll('PROJECT', checkout) : text);
  const entries = Object.entries(files).filter(([name]) => withEtc || !name.startsWith('etc/'));
  return {
    files: Object.fromEntries(entries.map(([name, content]) => [placed(name), placed(content)])),
    cwd: placed(cwd),
    profile,
  };
}

const rareLayer = fc.oneof({ weight: 2, arbitrary: fc.constant(undefined) }, layer);
const anyLayer = fc.constantFrom('user', 'user', 'user', 'user', 'system', 'managed', 'profile', 'project');

const setUp = fc.record({
  layers: fc.record({
    user: layer,
    project: layer,
    app: layer,
    system: rareLayer,
    managed: rareLayer,
    profile: rareLayer,
  }),
  trust: fc.constantFrom(
    ...Array(5).fill([['project', 'trusted']]),
    [],
    [['project', 'untrusted']],
    [['PROJECT', 'trusted']],
    [['PROJECT/app', 'trusted']],
    [
      ['project', 'trusted'],
      ['PROJECT/app', 'untrusted'],
    ],
  ),
  trustIn: anyLayer,
  markers: sometimes(4, '[]', '["README"]', '[".hg", ".git"]', '[".codex"]', '["project"]'),
  markersIn: anyLayer,
  checkout: fc.constantFrom(...Array(7).fill('project'), ...Object.keys(CHECKOUTS)),
  cwd: fc.constantFrom('PROJECT', 'PROJECT/app'),
  profile: fc.constantFrom(undefined, 'work'),
  skills: fc.array(skill, { maxLength: 3 }),
  required: sometimes(
    8,
    'features.multi_agent = false',
    'features.multi_agent_v2 = true',
    'allowed_web_search_modes = ["cached"]',
    '= 1',
  ),
});

/** Without `withEtc`, the administrator's files are left out. */
export function generateSetUps(numRuns, seed, withEtc) {
  return fc.sample(setUp, { numRuns, seed, unbiased: true }).map((each) => toFiles(each, withEtc));
}
