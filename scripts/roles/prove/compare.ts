// Sets what a role asks for beside what its child was sent.
import type { ModelRequest } from '../../codex/probe/model-request.ts';
import { hasShell, observe, type Observation } from '../../codex/probe/observation.ts';
import { textAt, valueAt, type Table } from '../../files/toml/parse.ts';

export interface ComparedSetting {
  label: string;
  key: string;
  /** Undefined where the role leaves it to its parent. */
  asked?: string;
  got: string;
  /** Undefined where nothing was asked, or the request cannot tell. */
  applied?: boolean;
}

/** Codex sends these efforts under another name, which depends on the model. */
const TRANSLATED_EFFORTS = ['ultra', 'persistent'];

function searchMatches(asked: string, got: Observation['webSearch']): boolean {
  return got === asked || (asked !== 'disabled' && got !== 'disabled' && (got === 'on' || asked === 'indexed'));
}

function row(
  label: string,
  key: string,
  asked: string | undefined,
  got: string | null,
  matches = asked === got,
): ComparedSetting {
  return {
    label,
    key,
    asked,
    got: got ?? 'not shown',
    applied: asked === undefined || got === null ? undefined : matches,
  };
}

export function compareSettings(settings: Table, request: ModelRequest): ComparedSetting[] {
  const got = observe(request);
  const effort = textAt(settings, 'model_reasoning_effort');
  const search = textAt(settings, 'web_search');
  const instructions = textAt(settings, 'developer_instructions')?.replaceAll('\r\n', '\n').trim();
  const size = instructions && `${Buffer.byteLength(instructions)} bytes`;
  const arrived = instructions !== undefined && request.text.replaceAll('\r\n', '\n').includes(instructions);
  const noShell = valueAt(settings, ['features', 'shell_tool']) === false ? 'no shell' : undefined;
  const tools = `${got.tools.length} tools, ${hasShell(got) ? 'with' : 'no'} shell`;
  const effortRow = row('effort', 'model_reasoning_effort', effort, got.effort);
  return [
    row('model', 'model', textAt(settings, 'model'), got.model),
    TRANSLATED_EFFORTS.includes(effort ?? '') ? { ...effortRow, applied: undefined } : effortRow,
    row('instructions', 'developer_instructions', size, arrived ? 'all of them' : 'none of its own', arrived),
    row('sandbox', 'sandbox_mode', textAt(settings, 'sandbox_mode'), got.sandbox),
    row('web search', 'web_search', search, got.webSearch, searchMatches(search ?? '', got.webSearch)),
    row('tools', 'features.shell_tool', noShell, tools, !hasShell(got)),
  ];
}

/** A role of our own that asks for what the parent lacks, and so shows whether this Codex applies those keys. */
export function controlSettings(config: Table): Table {
  const isReadOnly = (config.default_permissions ?? config.sandbox_mode)?.toString().endsWith('read-only');
  return {
    sandbox_mode: isReadOnly ? 'workspace-write' : 'read-only',
    web_search: config.web_search === 'disabled' ? 'live' : 'disabled',
  };
}

/** What the control role shows for each of its keys; undefined where the parent had that value anyway. */
export function controlVerdicts(
  settings: Table,
  parent: ModelRequest,
  child?: ModelRequest,
): Map<string, boolean | undefined> {
  const appliedIn = (request: ModelRequest | undefined, key: string): boolean | undefined =>
    request && compareSettings(settings, request).find((each) => each.key === key)?.applied;
  return new Map(Object.keys(settings).map((key) => [key, appliedIn(parent, key) ? undefined : appliedIn(child, key)]));
}

/** A child that got what it asked for may only have inherited it. */
export function withControl(
  rows: readonly ComparedSetting[],
  verdicts: ReadonlyMap<string, boolean | undefined>,
): ComparedSetting[] {
  return rows.map((each) =>
    each.applied && verdicts.has(each.key) ? { ...each, applied: verdicts.get(each.key) } : each,
  );
}
