/** Far above real use. They turn a runaway input into a quick refusal. */
export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  nesting: 64,
  folderDepth: 32,
  files: 20_000,
} as const;
