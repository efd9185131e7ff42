// What Codex 0.177.3 accepts in config.toml and in a role file, found by offering it values.
// test/codex/loader/config-schema.test.ts tests each rule on the binary.
import type { Options, SchemaObject } from 'ajv';

export const AJV_OPTIONS: Options = { allErrors: true, strict: false, messages: false, inlineRefs: false };

export const SANDBOX_MODES = ['read-only', 'workspace-write', 'danger-full-access'] as const;
export const WEB_SEARCH_MODES = ['disabled', 'cached', 'indexed', 'live'] as const;

type Fields = Record<string, SchemaObject>;

const text = { type: 'string' };
const flag = { type: 'boolean' };
const whole = { type: 'integer' };
const count = { type: 'integer', minimum: 0 };
const seconds = { type: 'number', minimum: 0 };
const effort = { type: 'string', minLength: 1 };
const listOf = (items: SchemaObject): SchemaObject => ({ type: 'array', items });
const texts = listOf(text);
const oneOf = (...values: readonly string[]): SchemaObject => ({ enum: values });
const table = (properties: Fields = {}): SchemaObject => ({ type: 'object', properties });
const mapOf = (values: SchemaObject, properties?: Fields): SchemaObject => ({
  ...table(properties),
  additionalProperties: values,
});
const each = (keys: string, schema: SchemaObject): Fields =>
  Object.fromEntries(keys.split(/\s+/).map((key) => [key, schema]));
/** Codex also reads an empty list as a table, where every field has a default. */
const lenient = (schema: SchemaObject): SchemaObject => ({ ...schema, type: ['object', 'array'], maxItems: 0 });

const flagOrTable = { type: ['boolean', 'object'] };
const toolApproval = oneOf('auto', 'prompt', 'writes', 'approve');

const tableOr = (asTable: SchemaObject, otherwise: SchemaObject): SchemaObject => ({
  if: { type: 'object' },
  // oxlint-disable-next-line unicorn/no-thenable -- a JSON Schema keyword
  then: asTable,
  else: otherwise,
});

const HOOK_EVENTS = `PermissionRequest PostCompact PostToolUse PreCompact PreToolUse SessionEnd SessionStart Stop
  SubagentStart SubagentStop UserPromptSubmit`;
const exporter = tableOr(
  {
    minProperties: 1,
    properties: { 'otlp-http': { required: ['endpoint', 'protocol'] }, 'otlp-grpc': { required: ['endpoint'] } },
  },
  oneOf('none', 'statsig'),
);

const mcpServer = table({
  ...each('command cwd url bearer_token_env_var oauth_resource environment_id name', text),
  ...each('args enabled_tools disabled_tools scopes', texts),
  ...each('env http_headers env_http_headers', mapOf(text)),
  ...each('enabled required supports_parallel_tool_calls', flag),
  ...each('startup_timeout_sec tool_timeout_sec', seconds),
  startup_timeout_ms: count,
  env_vars: listOf({ type: ['string', 'object'] }),
  auth: oneOf('oauth', 'chatgpt', 'ema_auth'),
  default_tools_approval_mode: toolApproval,
  tools: mapOf(lenient(table({ approval_mode: toolApproval }))),
});

export const DECLARATION_FIELDS: Fields = { description: text, config_file: text, nickname_candidates: texts };

export const AGENT_SETTINGS: Fields = {
  ...each('enabled interrupt_message', flag),
  ...each('max_threads max_concurrent_threads_per_session job_max_runtime_seconds', count),
  max_depth: whole,
  default_subagent_model: text,
  default_subagent_reasoning_effort: effort,
};

const modelSettings: Fields = {
  ...each('model model_provider service_tier', text),
  ...each('model_reasoning_effort plan_mode_reasoning_effort', effort),
  model_reasoning_summary: oneOf('auto', 'concise', 'detailed', 'none'),
  model_verbosity: oneOf('low', 'medium', 'high'),
  personality: oneOf('none', 'friendly', 'pragmatic'),
  sandbox_mode: oneOf(...SANDBOX_MODES),
  web_search: oneOf(...WEB_SEARCH_MODES),
  approvals_reviewer: oneOf('user', 'auto_review', 'guardian_subagent'),
  approval_policy: tableOr(
    {
      required: ['granular'],
      properties: { granular: { required: ['sandbox_approval', 'rules', 'mcp_elicitations'] } },
    },
    oneOf('untrusted', 'on-failure', 'on-request', 'never'),
  ),
};

export const CONFIG_FIELDS: Fields = {
  ...modelSettings,
  ...each(
    `apps_mcp_product_sku chatgpt_base_url compact_prompt default_permissions developer_instructions instructions
    experimental_compact_prompt_file experimental_realtime_start_instructions experimental_realtime_webrtc_call_base_url
    experimental_realtime_ws_backend_prompt experimental_realtime_ws_base_url experimental_realtime_ws_model
    experimental_realtime_ws_startup_context experimental_thread_store_endpoint js_repl_node_path log_dir
    mcp_oauth_callback_url model_catalog_json model_instructions_file openai_base_url oss_provider profile
    review_model sqlite_home`,
    text,
  ),
  ...each(
    `allow_login_shell allow_symlinked_codex_home check_for_update_on_startup daybreak disable_paste_burst
    experimental_use_unified_exec_tool hide_agent_reasoning include_apps_instructions
    include_collaboration_mode_instructions include_environment_context include_environment_context_time
    include_permissions_instructions show_raw_agent_reasoning suppress_unstable_features_warning`,
    flag,
  ),
  ...each(
    `background_terminal_max_timeout mcp_oauth_callback_port mcp_optional_startup_grace_ms project_doc_max_bytes
    model_post_turn_compact_threshold_percent thread_unload_delay_secs tool_output_token_limit`,
    count,
  ),
  ...each('model_auto_compact_token_limit model_context_window', whole),
  ...each('js_repl_node_module_dirs notify project_doc_fallback_filenames project_root_markers', texts),
  ...each(
    `audio auto_review browser_use cloud code_mode computer_use desktop ghost_snapshot goals memories
    orchestrator realtime responses rollout_trace`,
    table(),
  ),
  ...each('analytics feedback', table({ enabled: flag })),
  ...each('apps plugins', mapOf(lenient(table({ enabled: flag })))),
  agents: mapOf(table(DECLARATION_FIELDS), AGENT_SETTINGS),
  cli_auth_credentials_store: oneOf('file', 'keyring', 'auto', 'ephemeral'),
  experimental_thread_store: { ...table({ type: oneOf('local') }), required: ['type'] },
  features: mapOf(
    flag,
    each(
      `apps_mcp_path_override code_mode current_time_reminder guardianv2 guardianv3 multi_agent_v2 network_proxy
      rollout_budget sleep_tool token_budget`,
      flagOrTable,
    ),
  ),
  file_opener: oneOf('vscode', 'vscode-insiders', 'windsurf', 'cursor', 'none'),
  forced_chatgpt_workspace_id: { type: ['string', 'array'], items: text },
  forced_login_method: oneOf('chatgpt', 'api'),
  history: lenient(table({ persistence: oneOf('save-all', 'none'), max_bytes: count })),
  hooks: table(each(HOOK_EVENTS, listOf(lenient(table({ hooks: listOf({ ...table(), required: ['type'] }) }))))),
  marketplaces: mapOf(lenient(table())),
  mcp_enterprise_managed_auth: { type: 'object', minProperties: 1 },
  mcp_oauth_credentials_store: oneOf('auto', 'file', 'keyring', 'disabled'),
  mcp_servers: mapOf(mcpServer),
  model_auto_compact_token_limit_scope: oneOf('total', 'body_after_prefix'),
  model_providers: mapOf(table({ ...each('name base_url env_key', text), wire_api: oneOf('responses') })),
  notice: table({ model_migrations: mapOf(text) }),
  otel: table(each('exporter trace_exporter metrics_exporter', exporter)),
  permissions: mapOf(table()),
  profiles: mapOf(table(modelSettings)),
  projects: mapOf(table({ trust_level: oneOf('trusted', 'untrusted') })),
  responses_api_metadata: mapOf(text),
  sandbox_workspace_write: lenient(
    table({ writable_roots: texts, ...each('network_access exclude_slash_tmp exclude_tmpdir_env_var', flag) }),
  ),
  shell_environment_policy: table({
    inherit: oneOf('core', 'all', 'none'),
    set: mapOf(text),
    ...each('exclude include_only', texts),
    ...each('ignore_default_excludes experimental_use_profile', flag),
  }),
  skills: lenient(
    table({
      include_instructions: flag,
      bundled: lenient(table({ enabled: flag })),
      config: listOf({ ...table({ ...each('path name', text), enabled: flag }), required: ['enabled'] }),
    }),
  ),
  tool_suggest: lenient(table()),
  tools: table({ web_search: flagOrTable }),
  tui: table({
    ...each('animations show_tooltips', flag),
    ...each('status_line terminal_title', texts),
    theme: text,
    model_availability_nux: mapOf(count),
    alternate_screen: oneOf('auto', 'always', 'never'),
    notifications: { type: ['boolean', 'array'], items: text },
    notification_method: oneOf('auto', 'osc9', 'osc777', 'bel'),
  }),
  windows: table({ sandbox: oneOf('elevated', 'unelevated', 'mxc') }),
};

export const ROLE_FIELDS: Fields = { ...CONFIG_FIELDS, name: text, description: text, nickname_candidates: texts };

/** The schema of a role file. For config.toml, where unknown keys pass, callers leave those keys out. */
export const CONFIG_SCHEMA: SchemaObject = { ...table(ROLE_FIELDS), additionalProperties: false };
