/** A model catalogue in Codex's form, with only the fields that it insists on. Each model is `[slug, efforts, more]`. */
export function catalogueJson(...models) {
  const entry = ([slug, efforts, more], priority) => ({
    slug,
    display_name: slug,
    description: slug,
    default_reasoning_level: efforts[0],
    supported_reasoning_levels: efforts.map((effort) => ({ effort, description: effort })),
    shell_type: 'unified_exec',
    visibility: 'list',
    supported_in_api: true,
    priority,
    base_instructions: 'Do the task.',
    support_verbosity: false,
    truncation_policy: { mode: 'tokens', limit: 10_000 },
    supports_parallel_tool_calls: true,
    experimental_supported_tools: [],
    context_window: 272_000,
    ...more,
  });
  return JSON.stringify({ models: models.map(entry) });
}
