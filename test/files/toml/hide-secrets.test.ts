import { expect, test } from 'vitest';
import { hideSecrets } from '../../../scripts/files/toml/hide-secrets.ts';
import { AGENTS, makeWorld, roleToml } from '../../support/world.ts';

test.each([
  '# args = ["--api-key", "swordfish"]',
  '# GITHUB_PAT = "swordfish"',
  "#anything='swordfish'",
  'model = "x" # was: swordfish',
  '# args = [\n#   "--login",\n#   swordfish\n# ]',
  '# cert = """\r\n  # swordfish\r\n# """',
  'nickname_candidates = [\n  "A", # "swordfish"\n]',
  '# export X=swordfish',
  '# https://me:swordfish@example.invalid',
  '# run it with --login swordfish',
  '# mysql -pswordfish',
  '# The password is swordfish',
  '# Bearer swordfish',
  '# old one ghp_swordfish1',
  '# swordfishswordfishswordfish',
  '# token:\n# swordfish',
  'broken = \n# swordfish',
  'broken = """\nswordfish==',
])('%j is hidden', (text) => {
  expect(hideSecrets(text)).toContain('<hidden>');
  expect(hideSecrets(text)).not.toContain('swordfish');
});

test.each([
  "# Don't touch this role, it's mine.\nname = 'a'",
  '# 我的角色',
  'developer_instructions = """\n# Key rules: say "why"\n"""',
  "description = 'Fixes #12: a = b'",
])('%j is shown whole', (text) => expect(hideSecrets(text)).toBe(text));

test('a setting that was commented out shows its key', () => {
  expect(hideSecrets('# A = "x"\n# B = "y"\n')).toBe('# A = <hidden>\n# B = <hidden>\n');
});

test('a dry run prints no secret from a comment', async () => {
  const world = makeWorld({ [`${AGENTS}/scout.toml`]: roleToml('scout', '# GITHUB_PAT = "swordfish"\n') });
  const { stdout } = await world.run(['remove', 'scout', '--dry-run']);
  expect(stdout).toContain('-# GITHUB_PAT = <hidden>\n');
});
