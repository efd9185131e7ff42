import type { Codex } from '../../codex/binary/installation.ts';
import { configAdvice } from '../../codex/loader/config-advice.ts';
import { configFaults } from '../../codex/loader/config-faults.ts';
import { isListed, loadConfig, type LoadedConfig } from '../../codex/loader/load-config.ts';
import { agentTypeHidden, roleListEntry } from '../../codex/loader/subagent-tools.ts';
import type { Place } from '../../codex/paths.ts';
import type { Draft } from '../../files/change/draft.ts';
import { info, warning, type Finding } from '../../findings/findings.ts';

export interface Diagnosis {
  loaded: LoadedConfig;
  findings: Finding[];
  /** What the user's roles add to each of the parent's turns. */
  roleListBytes: number;
}

function describe(loaded: LoadedConfig, more: Finding[] = []): Diagnosis {
  const listed = loaded.roles.filter(isListed);
  const isHidden = listed.length > 0 && !loaded.tools.offersAgentType;
  const entries = listed.map(({ name, description, toml }) => roleListEntry(name, description, toml?.data));
  const findings = [
    ...loaded.findings,
    ...more,
    ...(isHidden ? [agentTypeHidden(loaded.codex)] : []),
    ...loaded.roles.flatMap((role) => role.findings),
    ...configAdvice(loaded),
  ];
  return { loaded, findings, roleListBytes: isHidden ? 0 : Buffer.byteLength(entries.join('')) };
}

/** From our model of Codex's loader alone. */
export function predict(place: Place, codex: Codex, draft: Draft): Diagnosis {
  return describe(loadConfig(place, codex, draft));
}

/** The binary is asked with these tables overridden, to keep it off the network, so it cannot see a fault in them. */
function hasMaskedFault({ config: { analytics = {}, features = {} }, codex }: LoadedConfig): boolean {
  return configFaults({ analytics, features }, codex).length > 0;
}

/** Where the binary and the model differ on whether Codex starts, the binary is right. */
export async function diagnose(place: Place, codex: Codex, draft: Draft): Promise<Diagnosis> {
  if (!codex.binary) return predict(place, codex, draft);
  const { askWhatStopsCodex } = await import('../../codex/binary/load-check.ts');
  const asking = askWhatStopsCodex(codex.binary, place);
  const loaded = loadConfig(place, codex, draft);
  const knownFatal = await asking;
  if (!knownFatal) {
    const detail = { file: loaded.layers[0].config.file, line: 1, hint: '`codex features list` asks it by hand.' };
    return describe(loaded, [
      info('codex-not-asked', 'Codex did not say whether it starts; this is a forecast.', detail),
    ]);
  }
  const starts = knownFatal.length === 0;
  if (starts === loaded.starts || (starts && hasMaskedFault(loaded))) return describe(loaded);
  const overruled = loaded.fatal.map(({ message, file, line }) =>
    warning('disagreement', `Codex ${codex.version} starts, though rolecast expected: ${message}`, {
      file,
      line,
      hint: 'Another release may refuse this. `rolecast prove` shows what yours does with the roles.',
    }),
  );
  return describe(loadConfig(place, codex, draft, { knownFatal }), overruled);
}
