// Apart from the writer, so that the commands that start threads do not load the log reader.
import { errorCode } from '../../findings/findings.ts';
import { asFields, asText, parseFields, type Fields } from './json-fields.ts';
import { readLines } from './read-lines.ts';
import { FORMAT, ROUTES, threadLinksFile, type StoredLink } from './thread-links.ts';

export interface ThreadLinks {
  byThread: Map<string, StoredLink>;
  /** Lines that are damaged, or of a later format. */
  skippedLines: number;
  /** The file is there, and could not be read to its end. */
  isCutOff: boolean;
}

function linkOf(fields: Fields | undefined): StoredLink | undefined {
  const [thread, role] = [asText(fields?.thread), asText(fields?.role)];
  const route = ROUTES.find((each) => each === fields?.route);
  if (fields?.format !== FORMAT || !thread || !role || !route) return undefined;
  const asked = asFields(fields.asked);
  return {
    thread,
    role,
    route,
    parent: asText(fields.parent),
    asked: asked && { sandbox: asText(asked.sandbox), model: asText(asked.model) },
    crew: asText(fields.crew),
  };
}

export function readThreadLinks(codexHome: string): ThreadLinks {
  const links: ThreadLinks = { byThread: new Map(), skippedLines: 0, isCutOff: false };
  try {
    readLines(threadLinksFile(codexHome), (bytes, start, end) => {
      // A write that a full disk cut short has no line end, so the next link follows on the same line.
      for (const text of bytes.toString('utf8', start, end).split(/(?=\{"format":)/)) {
        const link = linkOf(parseFields(text));
        if (link) links.byThread.set(link.thread, link);
        else if (text.trim()) links.skippedLines += 1;
      }
      return true;
    });
  } catch (thrown) {
    links.isCutOff = errorCode(thrown) !== 'ENOENT' && errorCode(thrown) !== 'ENOTDIR';
  }
  return links;
}
