// Whether the gate reaches the model, for `doctor`.
import { globalSlot, projectSlots, type InstructionSlot } from '../codex/loader/instruction-files.ts';
import { isSkillInstalled } from '../codex/loader/skills.ts';
import type { Place } from '../codex/paths.ts';
import type { Draft } from '../files/change/draft.ts';
import { packagePath } from '../files/package-path.ts';
import { lineAt } from '../files/text.ts';
import { asWarning, attempt, info, warning, type Finding } from '../findings/findings.ts';
import { currentBlock } from './block.ts';
import { fitsBudget, readDocument } from './document.ts';

const REINSTALL = 'Run `rolecast install-agents-gate` for that scope.';

export function skillFindings(place: Place): Finding[] {
  if (isSkillInstalled(place, 'cast-subagents')) return [];
  return [
    warning('skill-missing', 'The gate names the cast-subagents skill, which is not where Codex looks for skills.', {
      file: packagePath('SKILL.md'),
      line: 1,
      hint: `Link or move ${packagePath()} to ~/.agents/skills/cast-subagents, or install it with \`skills add\`.`,
    }),
  ];
}

/** True if a gate in this slot reaches the model. */
function checkSlot(slot: InstructionSlot, draft: Draft, findings: Finding[]): boolean {
  const gates = [slot.file, ...slot.hidden].flatMap((file) => {
    const document = attempt(findings, () => readDocument(draft.read(file), file));
    return document?.block
      ? { document, block: document.block, place: { file, line: lineAt(document.text ?? '', document.block.start) } }
      : [];
  });
  if (!gates[0]) return false;
  const { document, block, place } = gates[0];
  if (place.file !== slot.file || slot.distrusted) {
    const [cause, hint] = slot.distrusted
      ? ['the project is marked as untrusted', 'Trust it, or install the gate globally.']
      : [`it reads ${slot.file} instead`, REINSTALL];
    findings.push(warning('gate-hidden', `Codex does not read this gate: ${cause}.`, { ...place, hint }));
    return false;
  }
  if (!fitsBudget(document, slot.budget)) {
    findings.push(
      warning('gate-past-budget', `The gate lies past the ${slot.budget} bytes that Codex reads of this file.`, {
        ...place,
        hint: REINSTALL,
      }),
    );
    return false;
  }
  if (block.text !== currentBlock())
    findings.push(warning('gate-stale', "The gate differs from this release's.", { ...place, hint: REINSTALL }));
  return true;
}

export function gateFindings(place: Place, draft: Draft): Finding[] {
  const findings: Finding[] = [];
  const slots = attempt(findings, () => [globalSlot(place, draft), ...projectSlots(place, draft)]) ?? [];
  const reaches = slots.map((slot) => checkSlot(slot, draft, findings)).includes(true);
  if (reaches) findings.push(...skillFindings(place));
  // Roles work without the gate, so its absence must not fail a team's strict check.
  if (!reaches && findings.length === 0) {
    const detail = { file: slots[0]?.file, line: 1, hint: '`rolecast setup` installs it.' };
    return [info('gate-missing', 'There is no gate, so Codex will not suggest subagents by itself.', detail)];
  }
  return findings.map(asWarning);
}
