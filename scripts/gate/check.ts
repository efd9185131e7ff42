// Whether the gate reaches the model, for `doctor`.
import { dirname } from 'node:path';
import { globalSlot, projectSlots, type InstructionSlot } from '../codex/loader/instruction-files.ts';
import { locationOfSetting } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { findSkills, fitsSkillList, type Skill } from '../codex/loader/skills.ts';
import type { Draft } from '../files/change/draft.ts';
import { packagePath } from '../files/package-path.ts';
import { lineAt } from '../files/text.ts';
import { valueAt } from '../files/toml/parse.ts';
import { asWarning, attempt, info, warning, type Finding, type FindingDetail } from '../findings/findings.ts';
import { inlineCommand } from '../shell/command-line.ts';
import { currentBlock } from './block.ts';
import { fitsBudget, readDocument } from './document.ts';

const SKILL_NAME = 'cast-subagents';

/** Why the model would not be shown a skill that is installed. */
function hiddenSkill(named: readonly Skill[], skills: readonly Skill[], loaded: LoadedConfig): Finding | undefined {
  const hidden = (cause: string, detail: FindingDetail): Finding =>
    warning('skill-hidden', `The gate names the ${SKILL_NAME} skill, which the model is not shown: ${cause}.`, detail);
  const enabled = named.filter((skill) => skill.enabled);
  if (enabled.length === 0) {
    const location = locationOfSetting(loaded.layers, 'skills', 'config');
    return hidden('it is switched off', { ...location, hint: 'Remove its [[skills.config]] entry.' });
  }
  if (valueAt(loaded.config, ['skills', 'include_instructions']) === false) {
    const location = locationOfSetting(loaded.layers, 'skills', 'include_instructions');
    return hidden('`skills.include_instructions` is false', { ...location, hint: 'Remove that setting.' });
  }
  if (enabled.some((skill) => fitsSkillList(skill, skills, loaded))) return undefined;
  return hidden(`your ${skills.length} skills overfill Codex's list, by our estimate`, {
    file: enabled[0]?.path,
    line: 1,
    hint: 'Remove or switch off skills that you do not use. Codex warns at its start when it leaves some out.',
  });
}

export function skillFindings(loaded: LoadedConfig): Finding[] {
  const skills = findSkills(loaded);
  // A plugin's skill has the plugin's name in front.
  const named = skills.filter(({ name }) => name.split(':').at(-1) === SKILL_NAME);
  if (named.length > 0) return [hiddenSkill(named, skills, loaded) ?? []].flat();
  return [
    warning('skill-missing', `The gate names the ${SKILL_NAME} skill, which is not where Codex looks for skills.`, {
      file: packagePath('SKILL.md'),
      line: 1,
      hint: `Link or move ${packagePath()} to ~/.agents/skills/${SKILL_NAME}, or install it as .codex/INSTALL.md there says.`,
    }),
  ];
}

function cutFindings({ file, budget, distrusted }: InstructionSlot, draft: Draft): Finding[] {
  const bytes = attempt([], () => draft.read(file));
  // A budget of 0 is how project instructions are switched off, or the sign of a cut further up.
  if (!bytes || bytes.length <= budget || budget === 0 || distrusted) return [];
  return [
    warning('instructions-cut', `Codex reads only the first ${budget} of this file's ${bytes.length} bytes.`, {
      file,
      line: lineAt(bytes.toString('latin1'), budget),
      hint: 'Shorten it, or raise `project_doc_max_bytes`.',
    }),
  ];
}

/** True if a gate in this slot reaches the model. */
function checkSlot(slot: InstructionSlot, isGlobal: boolean, draft: Draft, findings: Finding[]): boolean {
  const gates = [slot.file, ...slot.hidden].flatMap((file) => {
    const document = attempt(findings, () => readDocument(draft.read(file), file));
    return document?.block
      ? { document, block: document.block, place: { file, line: lineAt(document.text ?? '', document.block.start) } }
      : [];
  });
  if (!gates[0]) return false;
  const { document, block, place } = gates[0];
  const reinstall = `Run ${inlineCommand('install-agents-gate', isGlobal ? {} : { scope: 'project', path: dirname(slot.file) })}.`;
  if (place.file !== slot.file || slot.distrusted) {
    const [cause, hint] = slot.distrusted
      ? ['the project is marked as untrusted', 'Trust it, or install the gate globally.']
      : [`it reads ${slot.file} instead`, reinstall];
    findings.push(warning('gate-hidden', `Codex does not read this gate: ${cause}.`, { ...place, hint }));
    return false;
  }
  if (!fitsBudget(document, slot.budget)) {
    findings.push(
      warning('gate-past-budget', `The gate lies past the ${slot.budget} bytes that Codex reads of this file.`, {
        ...place,
        hint: reinstall,
      }),
    );
    return false;
  }
  if (block.text !== currentBlock())
    findings.push(warning('gate-stale', "The gate differs from this release's.", { ...place, hint: reinstall }));
  return true;
}

export function gateFindings(loaded: LoadedConfig, draft: Draft): Finding[] {
  const { place, codex, layers } = loaded;
  const findings: Finding[] = [];
  const slots = attempt(findings, () => [globalSlot(place, draft), ...projectSlots(place, codex, layers, draft)]) ?? [];
  const reaches = slots.map((slot, index) => checkSlot(slot, index === 0, draft, findings)).includes(true);
  if (reaches) findings.push(...skillFindings(loaded));
  // Roles work without the gate, so its absence must not fail a team's strict check.
  if (!reaches && findings.length === 0) {
    const detail = { file: slots[0]?.file, line: 1, hint: `${inlineCommand('setup')} installs it.` };
    findings.push(info('gate-missing', 'There is no gate, so Codex will not suggest subagents by itself.', detail));
  }
  const isSaid = ({ file }: InstructionSlot): boolean =>
    findings.some((each) => each.code === 'gate-past-budget' && each.file === file);
  return [...findings.map(asWarning), ...slots.flatMap((slot) => (isSaid(slot) ? [] : cutFindings(slot, draft)))];
}
