export function flags(values) {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return value === true ? [`--${name}`] : [`--${name}`, value];
  });
}

const SCOUT = { 'role-name': 'scout', model: 'inherit', reasoning: 'inherit', 'developer-instructions': 'Cite files.' };

export function create(changes = {}) {
  return ['create', ...flags({ ...SCOUT, scope: 'global', description: 'Finds things', ...changes })];
}

export function writeRole(changes = {}) {
  return ['write-role-config', ...flags({ ...SCOUT, output: 'scout.toml', ...changes })];
}

export function installRole(changes = {}) {
  return [
    'install-role',
    ...flags({
      'role-name': 'scout',
      description: 'Finds things',
      'role-config-file': '~/.codex/agents/scout.toml',
      ...changes,
    }),
  ];
}
