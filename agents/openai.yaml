interface:
  display_name: Cast subagents
  short_description: Propose one subagent lineup, then wait for approval
  default_prompt: Use $cast-subagents to decide whether this task is worth splitting, and propose a lineup if it is.
policy:
  allow_implicit_invocation: true
