interface:
  display_name: Role creator
  short_description: Write, install and validate a Codex subagent role
  default_prompt: Use $role-creator to make a subagent role. Ask me for what you need before you write anything.
