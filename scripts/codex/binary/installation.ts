// Which Codex the user has: its version and its models.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { packagePath } from '../../files/package-path.ts';
import { realPath } from '../../files/paths.ts';
import { info, refuse, warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { measuredCatalogue, parseCatalogue, type Model } from './catalogue.ts';
import { binariesBehindHelpers, locateBinary, type Binary } from './locate.ts';
import type { ProcessResult } from './process.ts';
import { startUpError } from './start-up-error.ts';
import { compareVersions, isNewerThanMeasured, NEWEST_MEASURED, OLDEST_MEASURED } from './versions.ts';

const ASK_TIMEOUT_MS = 20_000;
const SHIM_BYTES = 1024 * 1024;
const INSTALL_HINT = 'Install it with `npm install -g @openai/codex`, or name it with --codex PATH.';

export interface Codex {
  version: string;
  /** The default comes first. Empty where this Codex cannot tell. */
  models: Model[];
  /** Missing when the version was given or assumed. */
  binary?: Binary;
  assumed?: boolean;
  /** Set where `models` is known to be the list in use. Otherwise the provider may serve more. */
  catalogueIsComplete?: boolean;
}

type Answers = Pick<Codex, 'version' | 'models'>;

export function measuredCodex(version: string): Codex {
  return { version, models: measuredCatalogue(version) };
}

function scratchFolder(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), 'rolecast-'));
  } catch {
    return undefined;
  }
}

function refuseNoVersion({ program }: Binary, { exitCode, stderr }: ProcessResult): never {
  const ownError = exitCode === 0 ? '' : startUpError(stderr);
  return refuse(
    'codex-not-found',
    `This did not answer \`--version\` as Codex does.${ownError && ` It says: ${ownError}`}`,
    {
      file: program,
      hint: ownError ? 'Fix that, or name another Codex with --codex PATH.' : INSTALL_HINT,
    },
  );
}

async function ask(binary: Binary): Promise<Answers> {
  const { runCodex } = await import('./process.ts');
  // Even `--version` writes helper files into its home, and a broken config there must not hide the answers.
  const home = scratchFolder();
  const options = { env: { ...process.env, ...(home && { CODEX_HOME: home }) }, timeoutMs: ASK_TIMEOUT_MS };
  try {
    const [printed, catalogue] = await Promise.all([
      runCodex(binary, ['--version'], options),
      runCodex(binary, ['debug', 'models', '--bundled'], options),
    ]);
    const version = /codex\S* v?(\d+\.\d+\.\d+)/i.exec(printed.stdout)?.[1] ?? refuseNoVersion(binary, printed);
    return { version, models: parseCatalogue(catalogue.stdout) ?? measuredCatalogue(version) };
  } finally {
    if (home) rmSync(home, { recursive: true, force: true });
  }
}

/** Undefined for a shim, which stays the same when the Codex behind it changes. */
function cacheFile({ program, leadingArgs }: Binary): string | undefined {
  const { size, ino, ctimeMs } = statSync(program);
  if (leadingArgs.length > 0 || size < SHIM_BYTES || !basename(realPath(program)).startsWith('codex')) return undefined;
  return packagePath('dist', 'cache', `codex-${size}-${ino}-${ctimeMs}.json`);
}

async function askOnce(binary: Binary): Promise<Answers> {
  const file = cacheFile(binary);
  try {
    if (file && existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    // A damaged cache is written again below.
  }
  const answers = await ask(binary);
  try {
    if (file) {
      // Not recursive: an update may have removed the package, which must stay removed.
      if (!existsSync(dirname(file))) mkdirSync(dirname(file));
      writeFileSync(`${file}.${process.pid}`, JSON.stringify(answers));
      renameSync(`${file}.${process.pid}`, file);
    }
  } catch {
    // In a read-only folder we ask again next time.
  }
  return answers;
}

/** The Codex that has started this command. Where its binary cannot be found, its version still counts. */
async function runningCodex(): Promise<Codex | undefined> {
  if (!process.env.CODEX_THREAD_ID && !process.env.CODEX_VERSION) return undefined;
  const version = /^\d+\.\d+\.\d+/.exec(process.env.CODEX_VERSION ?? '')?.[0];
  for (const binary of [...binariesBehindHelpers(), locateBinary('codex')]) {
    const answers = binary && (await askOnce(binary).catch(() => undefined));
    if (answers && answers.version === (version ?? answers.version)) return { ...answers, binary };
  }
  return version === undefined ? undefined : measuredCodex(version);
}

export async function findCodex(choice: { path?: string; version?: string }): Promise<Codex> {
  if (choice.version) return measuredCodex(choice.version);
  const named = choice.path || process.env.ROLECAST_CODEX;
  const running = named ? undefined : await runningCodex();
  if (running) return running;
  const binary = locateBinary(named || 'codex');
  if (binary) return { ...(await askOnce(binary)), binary };
  if (named) refuse('codex-not-found', `There is no Codex at ${named}.`, { hint: INSTALL_HINT });
  return { ...measuredCodex(NEWEST_MEASURED), assumed: true };
}

export function requireBinary({ binary }: Codex): Binary {
  return binary ?? refuse('codex-not-found', 'This command needs a Codex to run.', { hint: INSTALL_HINT });
}

export function versionFindings({ version, assumed }: Codex): Finding[] {
  if (assumed) {
    const hint = 'Pass --codex PATH or --codex-version X.Y.Z to judge for another.';
    return [info('codex-assumed', `No Codex was found, so this assumes ${version}, the newest measured.`, { hint })];
  }
  const newer = isNewerThanMeasured({ version });
  if (!newer && compareVersions(version, OLDEST_MEASURED) >= 0) return [];
  const message = `Codex ${version} is ${newer ? 'newer' : 'older'} than any that rolecast has measured (${OLDEST_MEASURED} to ${NEWEST_MEASURED}).`;
  return [
    warning('codex-unmeasured', message, {
      hint: `${inlineCommand('prove')} shows what it really does with your roles.`,
    }),
  ];
}
