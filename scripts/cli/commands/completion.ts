import { basename } from 'node:path';
import { didYouMean } from '../../findings/near-miss.ts';
import { commandLine, inlineCommand } from '../../shell/command-line.ts';
import type { Command } from '../command.ts';
import { completeLine, completionScript, LINE_VARIABLE, SHELLS } from '../completion/shells.ts';
import { foldValue, UsageError } from '../input/arguments.ts';

export const command: Command = {
  name: 'completion',
  operands: { usage: 'SHELL', min: 1, max: 1, suggest: SHELLS },
  flags: {},
  neverWrites: true,
  get details() {
    return `It completes the command by its name, which ${inlineCommand('setup --link')} puts on PATH.
Add the line for your shell to its profile:
  bash        eval "$(${commandLine('completion bash')})"
  zsh         eval "$(${commandLine('completion zsh')})"
  fish        ${commandLine('completion fish')} | source
  powershell  ${commandLine('completion powershell')} | Out-String | Invoke-Expression`;
  },
  example: 'completion bash',
  async run({ args }) {
    const typed = foldValue(basename(args.positionals[0] ?? '', '.exe')).replace(/^pwsh$/, 'powershell');
    const shell = SHELLS.find((each) => each === typed);
    if (!shell) {
      const hint = `${didYouMean(typed, SHELLS)}The shells: ${SHELLS.join(', ')}.`;
      throw new UsageError(`There is no completion for "${args.positionals[0]}".`, hint);
    }
    const line = process.env[LINE_VARIABLE];
    if (line) return { lines: await completeLine(shell, line) };
    const script = completionScript(shell);
    return { lines: [script], fields: { shell, script } };
  },
};
