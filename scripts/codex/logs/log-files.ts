// Where Codex keeps its logs, and which files are one log.
import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { statOrNothing } from '../../files/read.ts';
import { errorCode } from '../../findings/findings.ts';
import { readHeader } from './header.ts';

const FOLDERS = ['sessions', 'archived_sessions'];
/** Year, month and day, and one to spare. It also ends a loop of links. */
const MAX_DEPTH = 4;
const UUID = '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}';
/** A thread that is rewound goes on in a further log, whose name has a second id. */
const LOG_NAME = new RegExp(`^rollout-[\\dT-]+-((${UUID})(?:_${UUID})?)\\.jsonl`);

export interface LogFile {
  path: string;
  thread: string;
  bytes: number;
  modifiedAt: number;
}

export interface LogListing {
  logs: LogFile[];
  /** Folders that cannot be listed, and logs whose thread cannot be told. */
  unreadable: string[];
}

/** Of two copies of a log, Codex reads the plain one. The longer one has all that the shorter has. */
function isBetterCopy(log: LogFile, other: LogFile): boolean {
  const isPlain = log.path.endsWith('.jsonl');
  return isPlain === other.path.endsWith('.jsonl') ? log.bytes > other.bytes : isPlain;
}

export function listLogs(codexHome: string): LogListing {
  const logs = new Map<string, LogFile>();
  const unreadable: string[] = [];
  const visit = (folder: string, depth: number): void => {
    let names: string[] = [];
    try {
      names = readdirSync(folder);
    } catch (thrown) {
      if (errorCode(thrown) !== 'ENOENT') unreadable.push(folder);
    }
    for (const name of names) {
      const path = folder + sep + name;
      const stats = statOrNothing(path);
      if (stats?.isDirectory()) {
        if (depth < MAX_DEPTH) visit(path, depth + 1);
      } else if (/^rollout-.*\.jsonl/.test(name)) {
        const [, logId, thread = readHeader(path)?.id] = LOG_NAME.exec(name) ?? [];
        if (!stats?.isFile() || !thread) {
          unreadable.push(path);
          continue;
        }
        const log = { path, thread, bytes: stats.size, modifiedAt: stats.mtimeMs };
        const other = logs.get(logId ?? thread);
        if (!other || isBetterCopy(log, other)) logs.set(logId ?? thread, log);
      }
    }
  };
  for (const folder of FOLDERS) visit(join(codexHome, folder), 0);
  return { logs: [...logs.values()], unreadable };
}
