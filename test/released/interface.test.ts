// Holds this code to each release's exit codes, JSON fields, routes and finding codes.
// To record a release: ROLECAST_RECORD=NAME ROLECAST_RECORD_FROM=CHECKOUT npm run matrix -- released/interface
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../scripts/files/package-path.ts';
import { slowTierOnly } from '../support/tier.ts';
import { runScenario } from './scenario.ts';

const FOLDER = packagePath('test/released');
const codesIn = (root) => readFileSync(join(root, 'docs/findings.md'), 'utf8').match(/(?<=^\| `)[a-z0-9-]+(?=` \|)/gm);
const { ROLECAST_RECORD: recordAs, ROLECAST_RECORD_FROM: recordFrom = packagePath() } = process.env;

/** What that release answered only because it had no such command or route yet. */
function isUnknownTo(step, { fields }) {
  return (
    !/nonsense|nothing|^create$/.test(step) &&
    (fields.includes('finding usage') || fields.includes('finding unknown-route'))
  );
}

test('every release still gets its exit codes, fields and finding codes', { timeout: 300_000 }, async () => {
  slowTierOnly();
  const outcomes = await runScenario(join(recordFrom, 'scripts/rolecast.mjs'));
  if (recordAs) {
    const known = Object.entries(outcomes).filter(([step, outcome]) => !isUnknownTo(step, outcome));
    const steps = Object.fromEntries(
      known.map(([step, { code, fields }]) => [step, { code, fields: fields.join('; ') }]),
    );
    writeFileSync(
      join(FOLDER, `interface-${recordAs}.json`),
      JSON.stringify({ findings: codesIn(recordFrom).join(' '), steps }, null, 2),
    );
  }
  const records = readdirSync(FOLDER).filter((name) => name.startsWith('interface-'));
  expect(records).not.toEqual([]);
  for (const name of records) {
    const released = JSON.parse(readFileSync(join(FOLDER, name), 'utf8'));
    expect(
      released.findings.split(' ').filter((code) => !codesIn(packagePath()).includes(code)),
      name,
    ).toEqual([]);
    for (const [step, { code, fields }] of Object.entries(released.steps)) {
      const lost = fields.split('; ').filter((field) => !outcomes[step].fields.includes(field));
      expect({ code: outcomes[step].code, lost }, `${name}: ${step}`).toEqual({ code, lost: [] });
    }
  }
});
