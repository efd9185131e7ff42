import { judgeOrPredict, type Judgement } from '../../codex/app-server/judge.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { configAdvice } from '../../codex/loader/config-advice.ts';
import { isListed, loadConfig } from '../../codex/loader/load-config.ts';
import { agentTypeHidden, roleListEntry } from '../../codex/loader/subagent-tools.ts';
import { windowsSandboxFindings } from '../../codex/loader/windows-sandbox.ts';
import type { Place } from '../../codex/paths.ts';
import type { Draft } from '../../files/change/draft.ts';
import { asWarning } from '../../findings/findings.ts';

export interface Diagnosis extends Judgement {
  /** What the user's roles add to each of the parent's turns. */
  roleListBytes: number;
}

function describe({ loaded, findings: more, isPrediction }: Judgement): Diagnosis {
  const listed = loaded.roles.filter(isListed);
  const isHidden = listed.length > 0 && !loaded.tools.offersAgentType;
  const entries = listed.map(({ name, description, toml }) => roleListEntry(name, description, toml?.data));
  const findings = [
    ...loaded.findings,
    ...more,
    ...(isHidden ? [agentTypeHidden(loaded.codex)] : []),
    ...loaded.roles.flatMap((role) => role.findings),
    ...configAdvice(loaded),
    ...windowsSandboxFindings(loaded).map(asWarning),
  ];
  return { loaded, findings, isPrediction, roleListBytes: isHidden ? 0 : Buffer.byteLength(entries.join('')) };
}

/** From our model of Codex's loader alone. */
export function predict(place: Place, codex: Codex, draft: Draft): Diagnosis {
  return describe({ loaded: loadConfig(place, codex, draft), findings: [], isPrediction: true });
}

export async function diagnose(place: Place, codex: Codex, draft: Draft): Promise<Diagnosis> {
  return describe(await judgeOrPredict(place, codex, draft));
}
