import { parseDocument } from 'yaml';

/** Every scalar is text. Undefined where the source is not YAML. */
export function parseYaml(source: string): unknown {
  try {
    // Both the check for repeated keys and pretty errors take quadratic time.
    const document = parseDocument(source, {
      schema: 'failsafe',
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: 'error',
    });
    return document.errors.length > 0 ? undefined : document.toJS({ maxAliasCount: 100 });
  } catch {
    // An alias without an anchor, or nesting too deep for the stack.
    return undefined;
  }
}

/** The value of one field, given all that follows its colon. */
export function parseYamlValue(lines: readonly string[]): unknown {
  return (parseYaml(`value: ${lines.join('\n')}\n`) as { value?: unknown } | undefined)?.value;
}

/** YAML forbids tabs as indentation, and editors insert them. */
export function indentWithSpaces(line: string): string {
  return line.replace(/^[ \t\u00a0]+/, (indent) => indent.replaceAll('\t', '  ').replaceAll('\u00a0', ' '));
}

export function dedent(lines: readonly string[]): string[] {
  const indents = lines.filter((line) => line.trim()).map((line) => line.search(/[^ \t]/));
  const common = indents.reduce((least, indent) => Math.min(least, indent), Infinity);
  return lines.map((line) => line.slice(common));
}
