// The threads of one Codex home, and how they are related. A log is opened only when it is asked about.
import { readHeader, type LogHeader } from '../codex/logs/header.ts';
import { listLogs, type LogFile } from '../codex/logs/log-files.ts';
import { readThreadLinks, type ThreadLinks } from '../codex/logs/read-thread-links.ts';

export class ThreadIndex {
  readonly links: ThreadLinks;
  readonly unreadable: string[];
  /** Called as logs are read, with the bytes since the last call. */
  readonly onRead: (bytes: number) => void;
  readonly #logs = new Map<string, LogFile[]>();
  readonly #headers = new Map<LogFile, LogHeader | undefined>();

  constructor(codexHome: string, onRead: (bytes: number) => void) {
    const { logs, unreadable } = listLogs(codexHome);
    this.links = readThreadLinks(codexHome);
    this.unreadable = unreadable;
    this.onRead = onRead;
    for (const log of logs) this.#logs.set(log.thread, [...this.logsOf(log.thread), log]);
  }

  /** The threads with a log that was written at or after this time. */
  modifiedSince(time: number): string[] {
    return [...this.#logs.keys()].filter((thread) => this.modifiedAt(thread) >= time);
  }

  modifiedAt(thread: string): number {
    return Math.max(...this.logsOf(thread).map(({ modifiedAt }) => modifiedAt));
  }

  logsOf(thread: string): LogFile[] {
    return this.#logs.get(thread) ?? [];
  }

  logHeader(log: LogFile): LogHeader | undefined {
    if (!this.#headers.has(log)) this.#headers.set(log, readHeader(log.path, this.onRead));
    return this.#headers.get(log);
  }

  /** The earliest, for a thread with several logs. */
  header(thread: string): LogHeader | undefined {
    const headers = this.logsOf(thread).flatMap((log) => this.logHeader(log) ?? []);
    return headers.sort((left, right) => left.startedAt - right.startedAt)[0];
  }

  parentOf(thread: string): string | undefined {
    return this.links.byThread.get(thread)?.parent ?? this.header(thread)?.parent;
  }

  /** The thread, its parent, and so on up. A loop ends it. */
  lineage(thread: string): string[] {
    const lineage = new Set<string>();
    for (let next: string | undefined = thread; next && !lineage.has(next); next = this.parentOf(next))
      lineage.add(next);
    return [...lineage];
  }

  rootOf(thread: string): string {
    const lineage = this.lineage(thread);
    // Where damaged links form a loop, all of its threads must agree on one root.
    const loopStart = lineage.indexOf(this.parentOf(lineage.at(-1) ?? thread) ?? '');
    return lineage.slice(loopStart).sort()[0] ?? thread;
  }

  /** The same for all threads of a conversation or a crew. */
  conversationOf(thread: string): string {
    const root = this.rootOf(thread);
    return this.links.byThread.get(root)?.crew ?? root;
  }
}
