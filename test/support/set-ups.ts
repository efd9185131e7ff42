// Seeded Codex set-ups, about half of them broken. Nothing in them starts a program or names a host.
import fc from 'fast-check';

const NAMES = ['scout', 'critic', 'worker'];
const LAYERS = ['home/.codex', 'project/.codex', 'project/app/.codex'];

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
  ),
  fault: sometimes(
    12,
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
  if (role.saved === 'link') files[`dotfiles/${file}`] = text;
  files[file] = role.saved === 'link' ? { symlink: `$ROOT/dotfiles/${file}` } : (forms[role.saved] ?? text);
}

function toFiles({ layers, trust, cwd }) {
  const files = { 'project/app/README': '' };
  layers.forEach(({ roles, setting, fault }, index) => {
    const folder = LAYERS[index];
    const declarations = new Map();
    for (const role of roles) {
      const path = role.path.replace('NAME', role.name);
      addRole(files, role, `${folder}/${path}`);
      if (role.declared) declarations.set(...declaration(role, path, folder));
    }
    const trusted =
      index === 0 ? trust.map(([path, level]) => `projects.'$ROOT/${path}'.trust_level = "${level}"`) : [];
    const lines = [setting, ...[...declarations].map(([key, body]) => `agents.${key} = ${body}`), ...trusted, fault];
    if (lines.some(Boolean)) files[`${folder}/config.toml`] = lines.join('\n');
  });
  return { files, cwd };
}

const setUp = fc
  .record({
    layers: fc.tuple(layer, layer, layer),
    trust: fc.constantFrom(
      ...Array(4).fill([['project', 'trusted']]),
      [],
      [['project', 'untrusted']],
      [['project/app', 'trusted']],
      [
        ['project', 'trusted'],
        ['project/app', 'untrusted'],
      ],
    ),
    cwd: fc.constantFrom('project', 'project/app'),
  })
  .map(toFiles);

export function generateSetUps(numRuns, seed) {
  return fc.sample(setUp, { numRuns, seed, unbiased: true });
}
