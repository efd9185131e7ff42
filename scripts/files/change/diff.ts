import { structuredPatch } from 'diff';
import { decodeUtf16 } from '../text.ts';
import { hideSecrets } from '../toml/hide-secrets.ts';
import type { Change, Entry } from './entry.ts';

function shownText(entry: Entry, isProse: boolean): string {
  if (!entry) return '';
  if (!entry.bytes) return `(a link to ${entry.link})\n`;
  const text = (decodeUtf16(entry.bytes) ?? entry.bytes.toString('utf8')).replaceAll('\r\n', '\n');
  return isProse ? text : hideSecrets(text);
}

export function renderDiff({ path, before, after }: Change): string {
  const isProse = /\.md$/i.test(path);
  // The lines around a change in a config are none of our business, and may hold a secret in a comment.
  const options = { context: isProse ? 2 : 0, timeout: 2_000 };
  const patch = structuredPatch(path, path, shownText(before, isProse), shownText(after, isProse), '', '', options);
  const hunks = (patch?.hunks ?? []).flatMap((hunk) => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ]);
  const otherwise = patch ? '(only the encoding or a hidden value differs)' : '(too many changes to show)';
  return [`--- ${path}`, `+++ ${path}`, ...(hunks.length > 0 ? hunks : [otherwise])].join('\n');
}
