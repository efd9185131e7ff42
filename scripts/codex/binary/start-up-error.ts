import { stripVTControlCharacters } from 'node:util';
import { error, type Finding } from '../../findings/findings.ts';
import { hideQuotedValues } from '../../findings/secrets.ts';
import { configFileIn } from '../paths.ts';

/** Codex's own words for why it stopped, on one line and with no value of the config in them. */
export function startUpError(stderr: string): string {
  const report = stripVTControlCharacters(stderr.slice(Math.max(0, stderr.search(/^Error/m)))).replace(
    /\n\s*stack backtrace:[^]*/i,
    '',
  );
  return hideQuotedValues(report)
    .replace(/^Error: (failed to load .*configuration\s+Caused by:)?/, '')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 600);
}

/** `report` is Codex's error about its config, which names the file and line where it knows them. */
export function configRefusal(report: string, codexHome: string): Finding {
  const [, file = configFileIn(codexHome), line = 1] =
    /^[ \t]*(?:\d+: |Error: )?(.+\.toml):(\d+):\d+/m.exec(report) ?? [];
  return error('codex-refuses-config', `It says: ${startUpError(report)}`, {
    file,
    line: Number(line),
    hint: 'Fix that setting. `codex features list` shows the error in full.',
  });
}
