// Each shell's script, and the answer that it reads. A script holds no table: at each Tab it puts the line in
// ROLECAST_LINE and asks again, so it is never out of date. The answer's first line is files, folders or words.
import { PROGRAM_NAME, shortestProgram } from '../../shell/program.ts';
import { quote } from '../../shell/quote.mjs';
import { printable } from '../output/terminal.ts';
import { splitLine, type TypedLine } from './line.ts';
import { suggestNext, type Candidate } from './suggest.ts';

export const SHELLS = ['bash', 'zsh', 'fish', 'powershell'] as const;
export type CompletedShell = (typeof SHELLS)[number];
export const LINE_VARIABLE = 'ROLECAST_LINE';

const HELP_LENGTH = 70;

const SCRIPTS: Record<CompletedShell, (ask: string) => string> = {
  bash: (ask) => `_rolecast() {
  local kind= rest
  COMPREPLY=()
  {
    IFS= read -r kind
    while IFS= read -r rest; do COMPREPLY+=("$2\${rest#+}"); done
  } <<<"$(${LINE_VARIABLE}="\${COMP_LINE:0:COMP_POINT}" ${ask} 2>/dev/null)"
  # bash 3 has no compopt, and offers files whenever there is nothing else.
  case $kind in
    folders) compopt +o default -o dirnames 2>/dev/null ;;
    words) compopt +o default 2>/dev/null ;;
  esac
  return 0
}
complete -o default -F _rolecast ${PROGRAM_NAME}`,

  zsh: (ask) => `#compdef ${PROGRAM_NAME}
_rolecast() {
  local -a answer
  answer=("\${(@f)$(${LINE_VARIABLE}="\${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX" ${ask} 2>/dev/null)}")
  case $answer[1] in
    files) compset -P '--[^=]#='; _files ;;
    folders) compset -P '--[^=]#='; _files -/ ;;
    words) shift answer; _describe ${PROGRAM_NAME} answer ;;
  esac
}
if [[ $funcstack[1] == _rolecast ]]; then
  _rolecast "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _rolecast ${PROGRAM_NAME}
fi`,

  fish: (ask) => `function __rolecast_complete
    set -lx ${LINE_VARIABLE} (commandline -cp | string collect)
    set -l answer (${ask} 2>/dev/null)
    switch "$answer[1]"
        case files folders
            set -l token (commandline -ct)
            set -l flag (string match -r -- '^--[^=]+=' $token; or echo)
            set -l path (string replace -r -- '^--[^=]+=' '' $token)
            if test $answer[1] = files
                printf '%s\\n' $flag(__fish_complete_path $path)
            else
                printf '%s\\n' $flag(__fish_complete_directories $path)
            end
        case words
            printf '%s\\n' $answer[2..]
    end
end
complete -c ${PROGRAM_NAME} -e
complete -c ${PROGRAM_NAME} -f -a '(__rolecast_complete)'`,

  // With no result, PowerShell completes paths by itself.
  powershell: (
    ask,
  ) => `Register-ArgumentCompleter -Native -CommandName ${PROGRAM_NAME}, ${PROGRAM_NAME}.cmd -ScriptBlock {
    param($word, $command, $cursor)
    $length = $cursor - $command.Extent.StartOffset
    $encoding = [Console]::OutputEncoding
    try {
        [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
        $env:${LINE_VARIABLE} = $command.Extent.Text.PadRight($length).Substring(0, $length)
        $answer = @(${ask} 2>$null)
    } finally {
        $env:${LINE_VARIABLE} = $null
        [Console]::OutputEncoding = $encoding
    }
    $answer | Select-Object -Skip 1 | ForEach-Object {
        $text, $label, $tip = $_.Split([char]9)
        [Management.Automation.CompletionResult]::new($text, $label, 'ParameterValue', $tip)
    }
}`,
};

export function completionScript(shell: CompletedShell): string {
  return SCRIPTS[shell](`${shortestProgram(shell === 'powershell' ? shell : 'posix')} completion ${shell}`);
}

/** bash inserts text as it is, so the rest of the word is escaped for the quote that is open. */
function bashRest(rest: string, open: string): string {
  if (open === "'") return rest.replaceAll("'", "'\\''");
  if (open === '"') return rest.replace(/["$`\\]/g, '\\$&').replaceAll('!', '"\\!"');
  const escaped = rest.replace(/[^\w./:=\x80-\uffff-]/g, '\\$&');
  return open ? escaped.replace(/^\\/, '') : escaped;
}

function answerLine(shell: CompletedShell, { word, help = '' }: Candidate, { words, open }: TypedLine): string[] {
  const typed = words.at(-1) ?? '';
  const tip = printable(
    help
      .replace(/\s+/g, ' ')
      .trim()
      .slice(0, HELP_LENGTH)
      .replace(/[\ud800-\udbff]$/, ''),
  );
  // These two match the words themselves, as the user has set them to.
  if (shell === 'zsh') return [word.replace(/[\\:]/g, '\\$&') + (tip && `:${tip}`)];
  if (shell === 'fish') return [`${word}\t${tip}`];
  // The sign keeps a line that would be empty.
  if (shell === 'bash') return word.startsWith(typed) ? [`+${bashRest(word.slice(typed.length), open)}`] : [];
  return word.toLowerCase().startsWith(typed.toLowerCase()) ? [[quote(word, shell), word, tip || word].join('\t')] : [];
}

export async function completeLine(shell: CompletedShell, text: string): Promise<string[]> {
  const line = splitLine(text, shell === 'powershell' ? '`' : '\\');
  const suggestion = await suggestNext(line.words.slice(1));
  if (!Array.isArray(suggestion)) return [suggestion];
  const fitsOneLine = ({ word }: Candidate): boolean => printable(word) === word && !/[\t\n]/.test(word);
  return ['words', ...suggestion.filter(fitsOneLine).flatMap((each) => answerLine(shell, each, line))];
}
