import { isTable } from '../../files/toml/parse.ts';
import { inVersionRange, type VersionRange } from './versions.ts';

export interface Model {
  slug: string;
  efforts: string[];
  /** Whether it gets the newer subagent tools (`task_name`, `fork_turns`) as a parent. */
  newerTools: boolean;
  hidden?: boolean;
  successor?: string;
  /** In tokens. */
  contextWindow?: number;
}

export const KNOWN_EFFORTS = ['none', 'minimal', 'low', 'medium', 'high', 'xhigh', 'max', 'ultra', 'persistent'];

function measured(
  slug: string,
  topEffort: string,
  span: VersionRange,
  rest: Partial<Model> = {},
): Model & VersionRange {
  const efforts = KNOWN_EFFORTS.slice(KNOWN_EFFORTS.indexOf('low'), KNOWN_EFFORTS.indexOf(topEffort) + 1);
  return { slug, efforts, newerTools: true, ...span, ...rest };
}

/** From `codex debug models --bundled` on the measured releases. A release's default is the first that it has. */
const MEASURED_MODELS = [
  measured('gpt-6.3-astra', 'persistent', { from: '0.177.3' }),
  measured('gpt-6.2-sol', 'ultra', { from: '0.177.3' }),
  measured('gpt-6.2-astra', 'ultra', { from: '0.177.3' }),
  measured('gpt-6.1-terra', 'ultra', { from: '0.177.3' }),
  measured('gpt-6.1-sol', 'ultra', { from: '0.160.0' }),
  measured('gpt-6-astra', 'ultra', { from: '0.160.0' }),
  measured('gpt-6-sol', 'ultra', { from: '0.160.0' }),
  measured('gpt-6-luna', 'max', { from: '0.160.0' }),
  measured('gpt-5.6-sol', 'ultra', { from: '0.144.6' }, { successor: 'gpt-6-sol' }),
  measured('gpt-5.6-terra', 'ultra', { from: '0.144.6' }, { successor: 'gpt-6-sol' }),
  measured('gpt-5.6-luna', 'max', { from: '0.144.6' }, { successor: 'gpt-6-luna', newerTools: false }),
  measured('gpt-daybreak-blue-latest', 'ultra', { from: '0.160.0' }, { hidden: true }),
  measured('gpt-daybreak-red-latest', 'ultra', { from: '0.160.0' }, { hidden: true }),
  measured('gpt-5.5', 'xhigh', { from: '0.130.0' }, { successor: 'gpt-6-sol', newerTools: false }),
  measured(
    'gpt-5.4',
    'xhigh',
    { from: '0.130.0', until: '0.160.0' },
    { successor: 'gpt-5.6-terra', newerTools: false },
  ),
  measured(
    'gpt-5.4-mini',
    'xhigh',
    { from: '0.130.0', until: '0.160.0' },
    { successor: 'gpt-5.6-luna', newerTools: false },
  ),
  measured(
    'gpt-5.3-codex',
    'xhigh',
    { from: '0.130.0', until: '0.144.6' },
    { successor: 'gpt-5.4', newerTools: false },
  ),
  measured('gpt-5.2', 'xhigh', { from: '0.130.0', until: '0.160.0' }, { successor: 'gpt-5.4', newerTools: false }),
  measured('codex-auto-review', 'max', { from: '0.160.0' }, { hidden: true, newerTools: false }),
];

/** Empty for releases that cannot print their catalogue: no model is judged there. */
export function measuredCatalogue(version: string): Model[] {
  return MEASURED_MODELS.filter((model) => inVersionRange(model, version));
}

interface PrintedModel {
  slug: string;
  priority?: number;
  context_window?: number;
  visibility?: string;
  multi_agent_version?: string | null;
  upgrade?: { model?: string } | null;
  supported_reasoning_levels?: { effort: string }[];
}

/** Reads a catalogue in Codex's JSON form, default model first. Undefined for any other text. */
export function parseCatalogue(json: string): Model[] | undefined {
  try {
    const { models }: { models: PrintedModel[] } = JSON.parse(json);
    return models
      .filter((model) => isTable(model) && typeof model.slug === 'string')
      .sort((left, right) => (left.priority ?? 0) - (right.priority ?? 0))
      .map((model) => ({
        slug: model.slug,
        efforts: (model.supported_reasoning_levels ?? []).map(({ effort }) => effort),
        newerTools: model.multi_agent_version === 'v2',
        hidden: model.visibility !== 'list',
        successor: model.upgrade?.model,
        contextWindow: model.context_window,
      }));
  } catch {
    return undefined;
  }
}

/** As Codex matches: the longest slug that the name starts with, or else does behind one `provider/`. */
export function findModel<M extends Model>(models: readonly M[], name: string): M | undefined {
  const longestPrefixOf = (text: string): M | undefined =>
    models.filter(({ slug }) => text.startsWith(slug)).sort((a, b) => b.slug.length - a.slug.length)[0];
  const [, bare] = /^[\w-]+\/([^/]*)$/.exec(name) ?? [];
  return longestPrefixOf(name) ?? (bare === undefined ? undefined : longestPrefixOf(bare));
}

export function visibleModels(models: readonly Model[]): Model[] {
  return models.filter((model) => !model.hidden);
}

/** For a model that has left the catalogue: the end of its chain of upgrades. */
export function successorOfRetired(models: readonly Model[], name: string, version: string): string | undefined {
  const retired = findModel(MEASURED_MODELS, name);
  if (!retired?.until || inVersionRange({ until: retired.until }, version) || findModel(models, name)) return undefined;
  const chain: string[] = [];
  for (let next = retired.successor; next && !chain.includes(next);) {
    chain.push(next);
    next = findModel([...models, ...MEASURED_MODELS], next)?.successor;
  }
  return chain.findLast((slug) => models.some((model) => model.slug === slug));
}
