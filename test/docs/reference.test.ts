// Holds the manual's tables and links to the code.
import { existsSync } from 'node:fs';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { BEHAVIOURS } from '../../scripts/codex/binary/versions.ts';
import { effectiveVersions } from '../../scripts/codex/loader/role-effects.ts';
import { isTable } from '../../scripts/files/toml/parse.ts';
import { linksOf, SOURCES, sourceText } from '../support/repository.ts';

const cellsOf = (file) =>
  sourceText(file)
    .split('\n')
    .filter((line) => line.startsWith('| '))
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );

test('every link leads to a file', () => {
  const links = SOURCES.filter((file) => file.endsWith('.md')).flatMap(linksOf);
  expect(links.length).toBeGreaterThan(50);
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});

test('the page of findings has every code, and no other', () => {
  const call =
    /(?:\b(?:error|warning|info|refuse|drop|add)|: (?:info|warning)\))\(\s*'([a-z][a-z0-9-]*)',|\bcode: '([a-z-]+)'/g;
  const inCode = SOURCES.filter((file) => file.startsWith('scripts/')).flatMap((file) =>
    [...sourceText(file).matchAll(call)].map(([, first, second]) => first ?? second),
  );
  const inDocs = cellsOf('docs/findings.md').flatMap(([code]) => /^`(.+)`$/.exec(code)?.[1] ?? []);
  expect(inDocs.toSorted()).toEqual([...new Set(inCode)].sort());
});

test('the page of versions has each behaviour with its releases and evidence', () => {
  const rows = cellsOf('docs/codex-versions.md').filter((cells) => cells.length === 4);
  expect(rows.slice(1)).toEqual(
    Object.values(BEHAVIOURS).map(({ summary, from = '', until = '', evidence }) => [summary, from, until, evidence]),
  );
});

test('the role reference says on which releases each setting takes effect', () => {
  const rows = cellsOf('references/role-config-reference.md').filter((cells) => cells.length === 4);
  expect(rows.length).toBeGreaterThan(20);
  for (const [setting, , , stated] of rows.slice(1)) {
    const [[key, value]] = Object.entries(parse(setting.slice(1, -1)));
    const [inner, member] = isTable(value) ? Object.entries(value)[0] : [];
    const { until } = inner ? effectiveVersions([key, inner], member) : effectiveVersions([key], value);
    expect(stated, setting).toBe(until ? `before ${until}` : 'all');
  }
});
