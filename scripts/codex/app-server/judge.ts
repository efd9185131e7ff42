// The config as Codex has loaded it, with our loader to explain each fault by file, line and fix.
import { accessSync, constants } from 'node:fs';
import { Draft } from '../../files/change/draft.ts';
import { isTable } from '../../files/toml/parse.ts';
import { info, Refusal, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { requireBinary, type Codex } from '../binary/installation.ts';
import { askWhatStopsCodex, hasStartedBefore } from '../binary/load-check.ts';
import { OFFLINE_SETTINGS } from '../binary/process.ts';
import { BEHAVIOURS, isNewerThanMeasured, versionHas } from '../binary/versions.ts';
import { configFaults } from '../loader/config-faults.ts';
import { disagreements } from '../loader/disagreements.ts';
import { userLayer } from '../loader/layers.ts';
import { loadConfig, type LoadedConfig } from '../loader/load-config.ts';
import type { CodexReport } from '../loader/report.ts';
import type { Place } from '../paths.ts';
import { askCodex, invalidConfig, profileSettings } from './ask.ts';
import { AppServer } from './server.ts';

export interface Judgement {
  loaded: LoadedConfig;
  /** Where Codex differs from our prediction, or why it was not asked. */
  findings: Finding[];
  isPrediction: boolean;
}

/** Where our loader also finds that Codex does not start, its findings are kept, as they name the line and the fix. */
function refused(predicted: LoadedConfig, cause: Finding, codex: Codex, draft: Draft): Judgement {
  const loaded = predicted.starts ? loadConfig(predicted.place, codex, draft, { knownFatal: [cause] }) : predicted;
  return { loaded, findings: [], isPrediction: false };
}

export interface JudgeOptions {
  draft?: Draft;
  withSkills?: boolean;
  /** The server's warnings about roles are from its start, and the files may have changed since. */
  isLongLived?: boolean;
}

/** Our files are read while the server starts. Refuses where it cannot answer, for another cause than the config. */
export async function judgeConfig(
  server: AppServer,
  place: Place,
  codex: Codex,
  options: JudgeOptions = {},
): Promise<Judgement> {
  const { draft = new Draft(), isLongLived } = options;
  const asking = Promise.allSettled([
    askCodex(server, place, options),
    // The server has not read the profile, so a command that does must say whether Codex starts with it.
    place.profile === undefined || isLongLived ? undefined : askWhatStopsCodex(requireBinary(codex), place),
  ]);
  const predicted = loadConfig(place, codex, draft);
  const [answer, profileCheck] = await asking;
  const ofProfile = profileCheck.status === 'fulfilled' ? profileCheck.value : undefined;
  const cause = ofProfile ? ofProfile[0] : isLongLived ? undefined : invalidConfig(server, place);
  if (cause) return refused(predicted, cause, codex, draft);
  if (answer.status === 'rejected') {
    const [stops] = (await askWhatStopsCodex(requireBinary(codex), place)) ?? [];
    if (!stops) throw answer.reason;
    return refused(predicted, stops, codex, draft);
  }
  const profile = predicted.layers.find(({ kind }) => kind === 'profile')?.settings ?? {};
  const report: CodexReport = {
    ...answer.value,
    ...(isLongLived && { roleWarnings: undefined }),
    // The server has listed the models of another provider than the profile's.
    ...(('model_provider' in profile || 'model_providers' in profile) && { models: undefined }),
  };
  const loaded = loadConfig(place, codex, draft, { report, knownFatal: [] });
  return { loaded, findings: disagreements(predicted, loaded), isPrediction: false };
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function whyNotAsked(place: Place, codex: Codex): string | undefined {
  if (!versionHas('confinedThreads', codex))
    return `only Codex ${BEHAVIOURS.confinedThreads.from} and later can be asked`;
  if (!hasStartedBefore(place)) return 'it has never been started here';
  return isWritable(place.codexHome) ? undefined : 'its home folder cannot be written, as inside its sandbox';
}

/** A Codex whose server cannot be asked may still say whether it starts. */
async function predictionWithStart(place: Place, codex: Codex, draft: Draft, why: string): Promise<Judgement> {
  const asking = askWhatStopsCodex(requireBinary(codex), place);
  const predicted = loadConfig(place, codex, draft);
  const knownFatal = await asking;
  const agrees = !knownFatal || (knownFatal.length === 0) === predicted.starts;
  const loaded = agrees ? predicted : loadConfig(place, codex, draft, { knownFatal });
  const subject = knownFatal ? 'Codex said whether it starts, but the verdict on the roles is' : 'This verdict is';
  const notAsked = info('codex-not-asked', `${subject} a prediction: ${why}.`, {
    file: userLayer(loaded.layers).config.file,
    line: 1,
    hint: `${inlineCommand('prove')}, in a terminal, shows what Codex really does.`,
  });
  return { loaded, findings: [notAsked, ...disagreements(predicted, loaded)], isPrediction: true };
}

/** Codex is asked with these tables overridden, to keep it off the network, so it cannot see a fault in them. */
function hasMaskedFault({ config: { analytics = {}, features = {} }, codex }: LoadedConfig): boolean {
  const masked = isTable(features) ? { apps: features.apps ?? false, plugins: features.plugins ?? false } : features;
  return configFaults({ analytics, features: masked }, codex).some(
    ({ mayBeNew }) => !mayBeNew || !isNewerThanMeasured(codex),
  );
}

async function askOnce(place: Place, codex: Codex, draft: Draft): Promise<Judgement> {
  const why = whyNotAsked(place, codex);
  if (why) return predictionWithStart(place, codex, draft, why);
  const server = new AppServer(requireBinary(codex), place, {
    settings: [...OFFLINE_SETTINGS, ...profileSettings(place)],
  });
  try {
    return await judgeConfig(server, place, codex, { draft, withSkills: true });
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    return await predictionWithStart(place, codex, draft, `its app server did not answer (${thrown.message})`);
  } finally {
    await server.close();
  }
}

/** For a command that only looks. Where Codex cannot be asked, it gives a prediction and says so. */
export async function judgeOrPredict(place: Place, codex: Codex, draft = new Draft()): Promise<Judgement> {
  const predict = (): Judgement => ({ loaded: loadConfig(place, codex, draft), findings: [], isPrediction: true });
  if (!codex.binary) return predict();
  const judgement = await askOnce(place, codex, draft);
  return judgement.loaded.starts && hasMaskedFault(judgement.loaded) ? predict() : judgement;
}
