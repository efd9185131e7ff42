/** Made at its first use, as that takes milliseconds. */
let compact: Intl.NumberFormat | undefined;

export function formatTokens(tokens: number): string {
  compact ??= new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
  return compact.format(tokens);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
