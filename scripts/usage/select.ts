// Which threads a report covers.
import { projectRoot } from '../codex/paths.ts';
import { isInside, realPath } from '../files/paths.ts';
import { attempt, refuse } from '../findings/findings.ts';
import { inlineCommand } from '../shell/command-line.ts';
import type { Tally } from './tally.ts';
import type { ThreadIndex } from './thread-index.ts';

/** Allows for a clock that was set back. */
const CLOCK_SLACK_MS = 86_400_000;
/** The coarsest that a file system rounds to. */
const FILE_TIME_STEP_MS = 2000;
const MATCHES_SHOWN = 5;

export interface Selection {
  threads: string[];
  /** Threads that might belong, but whose logs do not say. */
  unplaced: string[];
}

/** Tests the folder in which a thread began, once for each folder. */
function folderTest(index: ThreadIndex, test: (folder: string) => boolean): (thread: string) => boolean {
  const results = new Map<string, boolean>();
  return (thread) => {
    const cwd = index.header(thread)?.cwd;
    if (cwd === undefined) return false;
    if (!results.has(cwd)) results.set(cwd, test(attempt([], () => realPath(cwd)) ?? cwd));
    return results.get(cwd) === true;
  };
}

function select(index: ThreadIndex, candidates: readonly string[], belongs: (thread: string) => boolean): Selection {
  return {
    threads: candidates.filter(belongs),
    unplaced: candidates.filter((thread) => !index.header(thread) && !belongs(thread)),
  };
}

/** A thread whose id starts with `prefix`. Ids begin with the time, so a short one often fits several conversations. */
export function findThread(index: ThreadIndex, prefix: string): string {
  const matches = index.modifiedSince(-Infinity).filter((thread) => thread.startsWith(prefix));
  if (matches.includes(prefix)) return prefix;
  const roots = [...new Map(matches.map((each) => [index.conversationOf(each), index.rootOf(each)])).values()].sort();
  if (roots.length > 1) {
    const shown = roots.slice(-MATCHES_SHOWN).join(', ') + (roots.length > MATCHES_SHOWN ? ', …' : '');
    refuse('ambiguous-thread', `"${prefix}" fits ${roots.length} conversations.`, {
      hint: `Give more of the id. They are ${shown}.`,
    });
  }
  return (
    roots[0] ??
    refuse('thread-not-found', `No log has a thread whose id starts with "${prefix}".`, {
      hint: `${inlineCommand('usage --since 7d')} shows recent conversations with their ids. Check CODEX_HOME too.`,
    })
  );
}

/** The thread that worked last in this folder, or else anywhere in its project. */
export function latestThread(index: ThreadIndex, cwd: string, tallyOf: (thread: string) => Tally): string | undefined {
  const newestFirst = index
    .modifiedSince(-Infinity)
    .map((thread) => ({ thread, modifiedAt: index.modifiedAt(thread) }))
    .sort((left, right) => right.modifiedAt - left.modifiedAt);
  const latestWhere = (test: (folder: string) => boolean): string | undefined => {
    const isHere = folderTest(index, test);
    let latest: Tally | undefined;
    // A copy or a migration makes a file newer than its work, so the file's time is only an upper bound.
    for (const { thread, modifiedAt } of newestFirst) {
      if (latest && modifiedAt + FILE_TIME_STEP_MS < latest.lastWorkAt) break;
      if (isHere(thread) && (!latest || tallyOf(thread).lastWorkAt > latest.lastWorkAt)) latest = tallyOf(thread);
    }
    return latest?.thread;
  };
  const root = projectRoot(cwd);
  return (
    latestWhere((folder) => folder === cwd) ??
    latestWhere((folder) => isInside(root, folder) && projectRoot(folder) === root)
  );
}

/** The whole conversation or crew that a thread is part of, with the threads of it that have no log. */
export function selectConversation(index: ThreadIndex, thread: string): Selection {
  const conversation = index.conversationOf(thread);
  const root = index.rootOf(thread);
  const startedAt = Math.min(index.header(root)?.startedAt ?? -Infinity, index.modifiedAt(root));
  // A log that was last written before the root began cannot be a descendant's.
  const recent = index.modifiedSince(startedAt - CLOCK_SLACK_MS);
  const candidates = [...new Set([root, ...recent, ...index.links.byThread.keys()])];
  const { threads, unplaced } = select(index, candidates, (each) => index.conversationOf(each) === conversation);
  return { threads, unplaced: unplaced.filter((each) => index.modifiedAt(each) >= startedAt) };
}

/** With `folder`, the threads that began in or below it, and their descendants. */
export function selectPeriod(index: ThreadIndex, since: number, folder: string | undefined): Selection {
  const candidates = index.modifiedSince(since);
  if (folder === undefined) return { threads: candidates, unplaced: [] };
  const isHere = folderTest(index, (each) => isInside(folder, each));
  return select(index, candidates, (thread) => index.lineage(thread).some(isHere));
}
