import { findCodex, versionFindings, type Codex } from '../codex/binary/installation.ts';
import {
  findCodexHome,
  profileNames,
  projectRoot,
  SCOPES,
  stateFolder,
  type Place,
  type Scope,
} from '../codex/paths.ts';
import type { Target } from '../codex/target.ts';
import { applyPlan, type AppliedChange } from '../files/change/apply.ts';
import { Draft, type Plan } from '../files/change/draft.ts';
import { realPath } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { hasErrors, refuse, type Finding } from '../findings/findings.ts';
import { UsageError, type Arguments, type Flags, type Suggest } from './input/arguments.ts';
import type { CommandName } from './summaries.ts';

export interface Command {
  name: CommandName;
  /** The commands of two words that start with this one. */
  actions?: Command[];
  /** In such a command: its second word, and what it does. */
  action?: { word: string; summary: string };
  /** As the usage line shows them, and how many there may be. In `files`, Windows users may type wildcards. */
  operands?: { usage: string; min: number; max: number; suggest?: Suggest };
  flags: Flags;
  /** Gives the command `--dry-run`. */
  writes?: boolean;
  /** Leaves an interrupted change for another command to roll back. */
  neverWrites?: boolean;
  /** More help, below the summary. */
  details?: string;
  /** Without the program. It is printed as it is, so quote only with double quotes, which every shell reads. */
  example: string;
  run(call: Call): Promise<Outcome>;
}

export interface Outcome {
  findings?: Finding[];
  /** For people. */
  lines?: string[];
  /** For `--json`, beside `ok`, `changes` and `findings`. */
  fields?: Record<string, unknown>;
  /** Standard output is for `lines` alone, so that it can be piped; findings go to standard error. */
  findingsToStderr?: boolean;
}

const PATH_FLAG: Flags = { path: { value: 'DIR', help: 'The project folder (default: the working folder)' } };
export const PLACE_FLAGS: Flags = {
  ...PATH_FLAG,
  profile: {
    value: 'NAME',
    help: 'Read NAME.config.toml too, as `codex --profile NAME` does',
    suggest: () => profileNames(findCodexHome()),
  },
};
export const OUTSIDE_FLAG: Flags = { 'allow-outside': { help: "Follow a project's links and paths to outside it" } };
export const SCOPE_FLAGS: Flags = {
  scope: { value: 'global|project', help: 'For you everywhere, or for one project (default: global)' },
  ...PLACE_FLAGS,
  ...OUTSIDE_FLAG,
};
export const STRICT_FLAG: Flags = { strict: { help: 'Exit 1 on warnings too' } };

export function allFlags(command: Command): Flags {
  return {
    ...command.flags,
    ...(command.writes && { 'dry-run': { help: 'Show the diff and write nothing' } }),
    codex: { value: 'PATH', help: 'The Codex to use (default: $ROLECAST_CODEX, then PATH)' },
    'codex-version': { value: 'X.Y.Z', help: 'Check for this Codex version, without starting Codex' },
    json: { help: 'Print one JSON object' },
    help: { help: 'Show this help' },
  };
}

/** One run of a command: its arguments, and what every command does in the same way. */
export class Call {
  readonly args: Arguments;
  readonly changes: AppliedChange[] = [];
  /** Reported even if the command then fails. */
  readonly findings: Finding[] = [];
  /** Of the change that it has made. */
  changeId: string | undefined;
  readonly #name: string;
  #codex: Codex | undefined;

  constructor(name: string, args: Arguments) {
    this.#name = name;
    this.args = args;
  }

  get failed(): boolean {
    return hasErrors(this.findings);
  }

  /** The closing words of a command that writes. A failure and a dry run have their own. */
  conclude(whenChanged: string, whenUnchanged: string): Outcome {
    if (this.failed || (this.changes.length > 0 && this.args.has('dry-run'))) return {};
    return { lines: [this.changes.length > 0 ? whenChanged : whenUnchanged] };
  }

  get stateFolder(): string {
    return stateFolder(findCodexHome());
  }

  place(): Place {
    const cwd = this.args.path('path') ?? process.cwd();
    if (!statOrNothing(cwd)?.isDirectory()) {
      refuse('missing-file', 'There is no such folder.', { file: cwd, hint: '--path takes a folder that exists.' });
    }
    const profile = this.args.text('profile')?.trim();
    if (profile !== undefined && !/^[\w-]+$/.test(profile)) {
      throw new UsageError(
        `--profile cannot be "${profile}".`,
        'Give a plain name: `work` stands for work.config.toml.',
      );
    }
    return { codexHome: findCodexHome(), cwd: realPath(cwd), profile };
  }

  scope(): Scope {
    return this.args.choice('scope', SCOPES) ?? 'global';
  }

  /** Where writes of this scope must stay: a cloned project's links and paths may lead anywhere. */
  boundary(scope: Scope, place = this.place()): string | undefined {
    return scope === 'project' && !this.args.has('allow-outside') ? projectRoot(place.cwd) : undefined;
  }

  /** Applies what `draw` drafts for one scope. */
  async change<P extends Plan>(scope: Scope, draw: (target: Target) => P, place = this.place()): Promise<P> {
    const codex = await this.codex();
    return this.apply(() => draw({ place, scope, codex, draft: new Draft().confineTo(this.boundary(scope, place)) }));
  }

  async codex(): Promise<Codex> {
    if (this.#codex) return this.#codex;
    const version = this.args.text('codex-version')?.trim().replace(/^v/i, '');
    if (version !== undefined && !/^\d+\.\d+\.\d+(-[\w.]+)?$/.test(version)) {
      throw new UsageError(
        `--codex-version cannot be "${version}".`,
        'Give three numbers, as `codex --version` prints them.',
      );
    }
    this.#codex = await findCodex({ path: this.args.text('codex'), version });
    this.findings.push(...versionFindings(this.#codex));
    return this.#codex;
  }

  /** Applies a plan, or shows it in a dry run. Its changes and findings are reported. */
  async apply<P extends Plan>(makePlan: () => P): Promise<P> {
    const options = { stateFolder: this.stateFolder, command: this.#name, dryRun: this.args.has('dry-run') };
    const { plan, changes, id } = await applyPlan(makePlan, options);
    this.changeId = id;
    this.changes.push(...changes);
    this.findings.push(...plan.findings);
    return plan;
  }
}
