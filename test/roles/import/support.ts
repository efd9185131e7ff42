import { basename } from 'node:path';
import { parse } from 'smol-toml';
import { findCodex } from '../../../scripts/codex/binary/installation.ts';
import { Draft } from '../../../scripts/files/change/draft.ts';
import { planImport } from '../../../scripts/roles/import/plan.ts';
import { readSources } from '../../../scripts/roles/import/sources/read-sources.ts';
import { makeWorld } from '../../support/world.ts';

export const agent = (fields, body = 'Cite files.\n') => `---\n${fields}\n---\n${body}`;
export const named = (name, more = '') => agent(`name: ${name}\ndescription: Finds things${more && `\n${more}`}`);

/** Plans an import in this process. `files` go in the folder `in`, and `roles` are what would be written, by name. */
export async function plan(files, { operands = ['in'], others = {}, version = '0.177.3', ...options } = {}) {
  const inFolder = Object.entries(files).map(([name, content]) => [`project/in/${name}`, content]);
  const world = makeWorld({ ...Object.fromEntries(inFolder), ...others });
  const collection = await readSources(operands, { cwd: world.place.cwd });
  const target = { place: world.place, scope: 'global', codex: await findCodex({ version }), draft: new Draft() };
  const { imported, skipped, findings, changes } = planImport(collection, options, target);
  const written = changes
    .filter(({ path }) => basename(path) !== 'config.toml')
    .map(({ after }) => parse(after.bytes.toString()));
  const short = (file) => file.replace(world.path('project/in'), '').replaceAll('\\', '/').slice(1);
  return {
    imported,
    findings,
    codes: findings.map(({ code }) => code),
    roles: Object.fromEntries(written.map((role) => [role.name, JSON.parse(JSON.stringify(role))])),
    skipped: Object.fromEntries(skipped.map(({ file, reason }) => [short(file), reason])),
  };
}
