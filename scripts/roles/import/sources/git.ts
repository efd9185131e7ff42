// Fetches a repository with the user's own git, so that their proxies, mirrors and stored credentials apply.
import { spawn } from 'node:child_process';
import { devNull } from 'node:os';
import { errorCode, refuse } from '../../../findings/findings.ts';
import { hideUrlSecrets } from '../programs.ts';

const GIT_URL = /^((https?|ssh|git|file):\/\/|\w[\w.-]*@\w[\w.-]*:)/i;
const SHORT_FORM = /^([a-z\d][a-z\d-]*\/(?!\.+\/?$)[\w.-]+)\/?$/i;
const GITHUB_PAGE = /^(https:\/\/github\.com\/[^/]+\/[^/]+)\/(?:tree|blob)\/([^/?#]+)\/?([^?#]*)/;
const TIMEOUT_MINUTES = 10;

const SETTINGS = [
  `core.hooksPath=${devNull}`,
  'core.fsmonitor=false',
  'core.autocrlf=false',
  'protocol.ext.allow=never',
];
const CLONE = ['clone', '--quiet', '--depth=1', '--no-tags', '--no-recurse-submodules', '--template='];
const ENVIRONMENT = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  GCM_INTERACTIVE: 'never',
  SSH_ASKPASS: 'false',
  SSH_ASKPASS_REQUIRE: 'force',
  GIT_LFS_SKIP_SMUDGE: '1',
  // Inside a git hook these are set, and would make the clone write into the user's repository.
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_OBJECT_DIRECTORY: undefined,
  GIT_COMMON_DIR: undefined,
};

export interface Repository {
  url: string;
  /** The URL without credentials. */
  label: string;
  branch?: string;
  /** The file or folder to import; empty for all. */
  path: string;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** For an operand that is not an existing path. Undefined where it names no repository either. */
export function parseRepository(operand: string): Repository | undefined {
  // `agents/scout.md` is a mistyped path, and is not sent to GitHub.
  const short = /\.(md|markdown|toml)$/i.test(operand) ? undefined : SHORT_FORM.exec(operand)?.[1];
  if (!short && !GIT_URL.test(operand)) return undefined;
  const [, url = short ? `https://github.com/${short}` : operand, branch, path = ''] = GITHUB_PAGE.exec(operand) ?? [];
  const label = url.replace(/(?<=:\/\/)[^/]*@/, '').replace(/\?.*|\/$/, '');
  return { url, label, branch: branch && decode(branch), path: decode(path).replace(/\/$/, '') };
}

/** Settles once git has ended, so that the folder can be removed. */
export async function cloneRepository(
  { url, label, branch }: Repository,
  folder: string,
  signal: AbortSignal,
): Promise<void> {
  const args = [...SETTINGS.flatMap((setting) => ['-c', setting]), ...CLONE, ...(branch ? [`--branch=${branch}`] : [])];
  // In a session of its own, ssh has no terminal to ask on, and git's helpers can be ended with it.
  const detached = process.platform !== 'win32';
  const env = { ...process.env, ...ENVIRONMENT };
  const git = spawn('git', [...args, '--', url, folder], { env, detached, stdio: ['ignore', 'ignore', 'pipe'] });
  let [stderr, timedOut] = ['', false];
  git.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-2000)));
  const stop = (): void => {
    try {
      if (git.pid) process.kill(detached ? -git.pid : git.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  const timer = setTimeout(() => {
    timedOut = true;
    stop();
  }, TIMEOUT_MINUTES * 60_000);
  signal.addEventListener('abort', stop);
  const ending = await new Promise((resolve) => git.on('error', resolve).on('close', resolve));
  clearTimeout(timer);
  signal.removeEventListener('abort', stop);

  if (ending === 0) return;
  if (ending instanceof Error) {
    refuse('git-failed', `git cannot be started (${errorCode(ending)}).`, {
      file: label,
      hint: 'Install git, or download the repository and import its folder.',
    });
  }
  const said = hideUrlSecrets(stderr.replaceAll(url, label))
    .trim()
    .replace(/\s*\n\s*/g, ' ');
  refuse('git-failed', `git could not fetch this: ${timedOut ? `it took over ${TIMEOUT_MINUTES} minutes.` : said}`, {
    file: label,
    hint: "Check the address, or the path if you meant one. No password is asked for, and Codex's sandbox has no network: you can also clone it yourself and import the folder.",
  });
}
