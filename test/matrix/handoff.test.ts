import { beforeAll, describe, expect, test } from 'vitest';
import { handoffYaml, TOOL_SETS } from '../advisor/support.ts';
import { create } from '../support/flags.ts';
import { codexRelease, RELEASES } from '../support/releases.ts';
import { CONFIG, makeWorld } from '../support/world.ts';

// 0.144.6 is the measured release whose newer spawn tool has no agent_type.
describe.each([...new Set([...RELEASES, '0.144.6'])])('Codex %s', (version) => {
  let codex;
  beforeAll(() => void (codex = codexRelease(version)));

  test.each(Object.values(TOOL_SETS))(
    'the call that handoff prints starts the role, with config %j',
    async (config) => {
      const world = makeWorld({ [CONFIG]: config, 'project/a.yaml': handoffYaml({ role: 'scout' }) }, codex);
      await world.json(create({ model: 'own-model', reasoning: 'low', 'developer-instructions': 'Act as the scout.' }));
      const { calls, codes } = await world.json(['handoff', 'a.yaml']);
      const { spawns, listed } = await world.spawn([calls[0].arguments]);
      expect(spawns[0].child.text).toContain('Act as the scout.');
      expect(codes.includes('no-agent-type')).toBe(listed.length === 0);
      expect(spawns[0].child.body.model === 'own-model').toBe(listed.length > 0);
    },
  );
});
