import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import { slotOf } from '../codex/loader/instruction-files.ts';
import { stateFolder } from '../codex/paths.ts';
import type { Target } from '../codex/target.ts';
import { earlierChanges } from '../files/change/journal.ts';
import { realPath } from '../files/paths.ts';
import { info, refuse, warning, type Finding } from '../findings/findings.ts';
import { inlineCommand } from '../shell/command-line.ts';
import { currentBlock, withBlock, withBlockOnTop, withoutBlock, type Block } from './block.ts';
import { documentBytes, fitsBudget, readDocument } from './document.ts';

const GATE_COMMANDS = ['setup', 'install-agents-gate'];

export function draftGate(target: Target): Finding[] {
  const { draft } = target;
  const { file, hidden, budget, distrusted } = slotOf(target);
  const before = draft.read(file);
  const document = readDocument(before, file);
  const { text = '', block } = document;
  const bytes =
    [withBlock(document.text, block), withBlockOnTop(block ? withoutBlock(text, block) : text)]
      .map((candidate) => documentBytes(document, candidate))
      .find((candidate) => fitsBudget(readDocument(candidate, file), budget)) ??
    refuse('gate-past-budget', `Codex reads only ${budget} bytes of this file, too few for the gate.`, {
      file,
      hint: "Install it at the project's root or with --scope global, or raise `project_doc_max_bytes`.",
    });
  draft.write(file, bytes);

  const findings: Finding[] = [];
  if (hidden.length > 0 && !block) {
    findings.push(
      info('gate-in-override', `The gate goes here, as this file hides ${basename(hidden[0] ?? '')}.`, { file }),
    );
  }
  if (bytes.length > budget) {
    const message = `Codex reads the first ${budget} of this file's ${bytes.length} bytes. The gate is within them; the end of your text is not.`;
    findings.push(
      warning('instructions-cut', message, { file, hint: 'Shorten it, or raise `project_doc_max_bytes`.' }),
    );
  }
  if (before && !isUtf8(before)) {
    const message =
      'This file is not UTF-8. Its bytes are kept, but Codex misreads its accented and non-Latin letters.';
    findings.push(warning('not-utf-8', message, { file, hint: 'Save it as UTF-8.' }));
  }
  if (distrusted) {
    const message = 'This project is marked as untrusted, so Codex reads no AGENTS.md in it.';
    findings.push(warning('untrusted-project', message, { file, hint: 'Trust it, or use --scope global.' }));
  }
  return findings;
}

function isOurs(block: Block, file: string, { place }: Target): boolean {
  if (block.text === currentBlock()) return true;
  return earlierChanges(stateFolder(place.codexHome), GATE_COMMANDS, realPath(file)).some(
    ({ after }) => readDocument(after?.bytes, file).block?.text === block.text,
  );
}

export function draftGateRemoval(target: Target, { keepEdited }: { keepEdited: boolean }): Finding[] {
  const { draft } = target;
  const slot = slotOf(target);
  return [slot.file, ...slot.hidden].flatMap((file) => {
    const document = readDocument(draft.read(file), file);
    const { mark, text = '', block } = document;
    if (!block) return [];
    if (keepEdited && !isOurs(block, file, target)) {
      const hint = `${inlineCommand('install-agents-gate --remove', { scope: target.scope })} takes it out anyway.`;
      return warning('kept-yours', 'You have changed the gate, so it stays.', { file, hint });
    }
    const rest = withoutBlock(text, block);
    const weMadeIt = mark + rest === '' && text.endsWith('\n') && !draft.isLink(file);
    if (weMadeIt) draft.remove(file);
    else draft.write(file, documentBytes(document, rest));
    return [];
  });
}
