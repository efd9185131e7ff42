/** The fields that some tool defines for an agent. A line that starts with one is not part of a description. */
const KNOWN_KEYS = new Set(
  `name description tools model color effort disallowedTools permissionMode mcpServers skills hooks maxTurns memory
  background isolation initialPrompt target handoffs agents infer argument-hint user-invocable mcp-servers metadata
  disable-model-invocation mode permission permissions temperature top_p steps maxSteps disable hidden reasoningEffort
  kind display_name max_turns timeout_mins mcp_servers readonly allowed-tools`.split(/\s+/),
);

export interface KeyLine {
  key: string;
  /** All that follows the colon. */
  rest: string;
  isKnown: boolean;
}

export function keyLine(line: string): KeyLine | undefined {
  const [head, , typed = ''] = /^(["']?)([A-Za-z_$][\w.-]*)\1[ \t]*:/.exec(line) ?? [];
  if (head === undefined) return undefined;
  const rest = line.slice(head.length);
  const isKnown = KNOWN_KEYS.has(typed);
  const key = /^(name|description)$/i.test(typed) ? typed.toLowerCase() : typed;
  // With no space after the colon, an unknown word may be the start of a URL or of a Windows path.
  return KNOWN_KEYS.has(key) || !/^\S/.test(rest) ? { key, rest, isKnown } : undefined;
}
