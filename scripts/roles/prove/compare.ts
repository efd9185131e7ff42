// Compares what a role asks for with what its child was sent.
import { dirname } from 'node:path';
import { skillRules, type Skill } from '../../codex/loader/skills.ts';
import type { ModelRequest } from '../../codex/probe/model-request.ts';
import { hasShell, observe, type Observation } from '../../codex/probe/observation.ts';
import { realPath } from '../../files/paths.ts';
import { readBytes } from '../../files/read.ts';
import { textAt, valueAt, type Table } from '../../files/toml/parse.ts';
import { attempt } from '../../findings/findings.ts';

export interface ComparedSetting {
  label: string;
  key: string;
  /** Undefined where the role leaves it to its parent. */
  asked?: string;
  got: string;
  /** Undefined where nothing was asked, or the request cannot tell. */
  applied?: boolean;
}

/** What a child would have had without its role. */
export interface Baseline {
  parent: ModelRequest;
  installed: Skill[];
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

/** An entry that asks for what the parent has anyway shows nothing. */
function skillRulesRow(settings: Table, got: string[], { parent, installed }: Baseline): ComparedSetting {
  const inherited = observe(parent).skills;
  const rules = skillRules(settings).flatMap(({ name, path, enabled }) => {
    const real = typeof path === 'string' ? realPath(path) : undefined;
    const target = installed.find(
      (skill) => skill.name === name || [skill.path, dirname(skill.path)].includes(real ?? ''),
    );
    return target && inherited.includes(target.name) !== enabled ? { name: target.name, enabled } : [];
  });
  const asked = rules.map(({ name, enabled }) => `${name} ${enabled ? 'on' : 'off'}`).join(', ') || undefined;
  const matches = rules.every(({ name, enabled }) => got.includes(name) === enabled);
  return row('skills', 'skills.config', asked, `${got.length} listed`, matches);
}

/** Rows that are worth showing only for a role that sets their key. */
function rareRows(settings: Table, request: ModelRequest, { installed }: Baseline): ComparedSetting[] {
  const got = observe(request);
  const summary = textAt(settings, 'model_reasoning_summary');
  const promptFile = textAt(settings, 'model_instructions_file');
  const prompt =
    promptFile &&
    attempt([], () => readBytes(promptFile))
      ?.toString()
      .trim();
  const hasPrompt = `${request.body.instructions}${request.text}`.includes(prompt ?? '');
  const off = (...path: string[]): string | undefined => (valueAt(settings, path) === false ? 'none' : undefined);
  const bundled = got.skills.filter((name) =>
    installed.some((skill) => skill.name === name && skill.scope === 'system'),
  );
  const count = ({ length }: string[]): string => (length === 0 ? 'none' : `${length} listed`);
  return [
    row('summary', 'model_reasoning_summary', summary, got.reasoningSummary ?? (summary === 'none' ? summary : null)),
    row('verbosity', 'model_verbosity', textAt(settings, 'model_verbosity'), got.verbosity),
    row('system prompt', 'model_instructions_file', prompt && 'its own', hasPrompt ? 'its own' : "its parent's"),
    row('skill list', 'skills.include_instructions', off('skills', 'include_instructions'), count(got.skills)),
    row('bundled skills', 'skills.bundled', off('skills', 'bundled', 'enabled'), count(bundled)),
  ].filter(({ asked }) => asked);
}

/** The paths in `settings` are absolute. */
export function compareSettings(settings: Table, request: ModelRequest, baseline: Baseline): ComparedSetting[] {
  const tier = textAt(settings, 'service_tier');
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
    row(
      'service tier',
      'service_tier',
      tier,
      got.serviceTier,
      (tier === 'fast' ? 'priority' : tier) === got.serviceTier,
    ),
    skillRulesRow(settings, got.skills, baseline),
    ...rareRows(settings, request, baseline),
  ];
}

/** A role of our own that asks for what the parent lacks, and so shows whether this Codex applies those keys. */
export function controlSettings(config: Table): Table {
  const isReadOnly = (config.default_permissions ?? config.sandbox_mode)?.toString().endsWith('read-only');
  return {
    sandbox_mode: isReadOnly ? 'workspace-write' : 'read-only',
    web_search: config.web_search === 'disabled' ? 'live' : 'disabled',
    service_tier: (config.service_tier ?? 'default') === 'default' ? 'fast' : 'default',
  };
}

/** What the control role shows for each of its keys; undefined where the parent had that value anyway. */
export function controlVerdicts(
  settings: Table,
  baseline: Baseline,
  child?: ModelRequest,
): Map<string, boolean | undefined> {
  const appliedIn = (request: ModelRequest | undefined, key: string): boolean | undefined =>
    request && compareSettings(settings, request, baseline).find((each) => each.key === key)?.applied;
  return new Map(
    Object.keys(settings).map((key) => [key, appliedIn(baseline.parent, key) ? undefined : appliedIn(child, key)]),
  );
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
