// The config by which a crew's agents get their access. Codex reads it afresh for each thread, and so do we.
import { judgeConfig, type Judgement } from '../../codex/app-server/judge.ts';
import type { AppServer } from '../../codex/app-server/server.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { loadConfig, type LoadedConfig } from '../../codex/loader/load-config.ts';
import type { CodexReport } from '../../codex/loader/report.ts';
import type { Place } from '../../codex/paths.ts';
import { Draft } from '../../files/change/draft.ts';
import { requireStarts } from '../../runner/runnable-role.ts';

export class CrewConfig {
  readonly #place: Place;
  readonly #codex: Codex;
  #report: CodexReport | undefined;

  constructor(place: Place, codex: Codex) {
    this.#place = place;
    this.#codex = codex;
  }

  /** Asks Codex. Refuses where it would not start. */
  async ask(server: AppServer, isLongLived = true): Promise<Judgement> {
    const judgement = await judgeConfig(server, this.#place, this.#codex, { isLongLived });
    requireStarts(judgement.loaded);
    this.#report = judgement.loaded.report && { ...judgement.loaded.report, roleWarnings: undefined };
    return judgement;
  }

  /** Codex's last answer, with the role files as they are now. Access that it gives is narrowed again when a thread opens. */
  current(): LoadedConfig {
    return loadConfig(this.#place, this.#codex, new Draft(), { report: this.#report, knownFatal: [] });
  }
}
