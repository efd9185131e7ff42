// Asks a running app server what it has loaded. None of these requests starts a thread, an MCP server or a hook.
import { Draft } from '../../files/change/draft.ts';
import { formatAssignment } from '../../files/toml/format.ts';
import { isTable, type Table, type Value } from '../../files/toml/parse.ts';
import type { Finding } from '../../findings/findings.ts';
import type { Model } from '../binary/catalogue.ts';
import { configRefusal } from '../binary/start-up-error.ts';
import { readLayer } from '../loader/layers.ts';
import type { CodexReport, ReportedLayer } from '../loader/report.ts';
import { withAbsolutePaths } from '../loader/setting-paths.ts';
import type { Skill } from '../loader/skills.ts';
import { configFileIn, profileFile, type Place } from '../paths.ts';
import type { AppServer } from './server.ts';

const ROLE_WARNING = 'Ignoring malformed agent role definition: ';
const PAGE_SIZE = 1000;
/** A profile's keys that must be in force before Codex looks for the project or its models. None holds a secret. */
const EARLY_PROFILE_KEYS = ['projects', 'project_root_markers', 'model_catalog_json'];

interface LayerAnswer {
  name: { type: string; file?: string; dotCodexFolder?: string; name?: string; domain?: string };
  config: unknown;
  disabledReason?: string | null;
}

interface ModelAnswer {
  model: string;
  hidden: boolean;
  isDefault: boolean;
  upgrade: string | null;
  multiAgentVersion: string | null;
  supportedReasoningEfforts: { reasoningEffort: string }[];
}

interface HookAnswer {
  eventName: string;
  enabled: boolean;
  trustStatus: string;
  sourcePath: string;
}

/** The app server takes no `--profile`, so what it must know of one goes on its command line. */
export function profileSettings({ codexHome, profile }: Place): string[] {
  if (profile === undefined) return [];
  const { settings } = readLayer(new Draft(), 'profile', profileFile(codexHome, profile));
  const absolute = withAbsolutePaths(settings, codexHome);
  return EARLY_PROFILE_KEYS.flatMap((key) =>
    absolute[key] === undefined ? [] : formatAssignment([key], absolute[key]),
  );
}

function fromJson(json: unknown): Value | undefined {
  if (Array.isArray(json)) return json.flatMap((item) => [fromJson(item)].filter((each) => each !== undefined));
  if (isTable(json)) {
    const entries = Object.entries(json).filter(([, value]) => value !== null);
    return Object.fromEntries(entries.map(([key, value]) => [key, fromJson(value)]));
  }
  return Number.isInteger(json) ? BigInt(json as number) : ((json ?? undefined) as Value | undefined);
}

function tableFrom(json: unknown): Table {
  const value = fromJson(json);
  return isTable(value) ? value : {};
}

/** The answer is highest first. A layer of a kind that we do not know takes its kind from its place. */
function toLayers(answer: readonly LayerAnswer[]): ReportedLayer[] {
  const userAt = answer.findIndex(({ name }) => name.type === 'user');
  return answer
    .flatMap(({ name, config, disabledReason }, index): ReportedLayer | [] => {
      // These are our own `-c` settings.
      if (name.type === 'sessionFlags') return [];
      const kind = name.type === 'user' || name.type === 'project' ? name.type : index > userAt ? 'system' : 'managed';
      const file = name.dotCodexFolder ? configFileIn(name.dotCodexFolder) : name.file;
      const source = file ?? `${name.type} settings ${name.name ?? name.domain ?? ''}`.trim();
      return { kind, file: source, trusted: !disabledReason, settings: tableFrom(config) };
    })
    .reverse();
}

function toRequirements(answer: unknown): Table {
  const { featureRequirements: features, ...rest } = tableFrom(answer);
  const snakeCase = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return {
    ...Object.fromEntries(Object.entries(rest).map(([key, value]) => [snakeCase(key), value])),
    ...(features && { features }),
  };
}

export async function listAll<Item>(server: AppServer, method: string, params: object): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | null = null;
  do {
    const page: { data: Item[]; nextCursor: string | null } = await server.request(method, {
      ...params,
      cursor,
      limit: PAGE_SIZE,
    });
    items.push(...page.data);
    cursor = page.nextCursor;
  } while (cursor);
  return items;
}

async function askModels(server: AppServer): Promise<Model[]> {
  const models = await listAll<ModelAnswer>(server, 'model/list', { includeHidden: true });
  return models
    .sort((left, right) => Number(right.isDefault) - Number(left.isDefault))
    .map((model) => ({
      slug: model.model,
      efforts: model.supportedReasoningEfforts.map(({ reasoningEffort }) => reasoningEffort),
      newerTools: model.multiAgentVersion === 'v2',
      hidden: model.hidden,
      successor: model.upgrade ?? undefined,
    }));
}

async function askSkills(server: AppServer, cwd: string): Promise<Skill[]> {
  const { data } = await server.request<{ data: { skills: Skill[] }[] }>('skills/list', { cwds: [cwd] });
  return (data[0]?.skills ?? []).map(({ name, path, scope, enabled }) => ({ name, path, scope, enabled }));
}

async function askApprovalHook(server: AppServer, cwd: string): Promise<string | undefined> {
  const { data } = await server.request<{ data: { hooks: HookAnswer[] }[] }>('hooks/list', { cwds: [cwd] });
  return data[0]?.hooks.find(
    ({ eventName, enabled, trustStatus }) =>
      eventName === 'permissionRequest' && enabled && trustStatus !== 'untrusted',
  )?.sourcePath;
}

/** Why Codex would not start, where the server has fallen back on its defaults. */
export function invalidConfig(server: AppServer, { codexHome }: Place): Finding | undefined {
  const found = server.configWarnings.find(({ summary }) => summary.startsWith('Invalid configuration'));
  return found && configRefusal(found.details ?? found.summary, codexHome);
}

export async function askCodex(server: AppServer, { cwd }: Place, { withSkills = false } = {}): Promise<CodexReport> {
  const [{ layers }, { requirements }, approvalHook, models, skills] = await Promise.all([
    server.request<{ layers: LayerAnswer[] }>('config/read', { cwd, includeLayers: true }),
    server.request<{ requirements: unknown }>('configRequirements/read', {}),
    askApprovalHook(server, cwd),
    // The config can be judged without these two.
    askModels(server).catch(() => undefined),
    withSkills ? askSkills(server, cwd).catch(() => undefined) : undefined,
  ]);
  const roleWarnings = server.configWarnings
    .filter(({ summary }) => summary.startsWith(ROLE_WARNING))
    .map(({ summary }) => summary.slice(ROLE_WARNING.length));
  return {
    layers: toLayers(layers),
    requirements: toRequirements(requirements),
    approvalHook,
    models,
    skills,
    roleWarnings,
  };
}
