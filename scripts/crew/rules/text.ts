export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/\p{Surrogate}$/u, '')}…`;
}

export function oneLine(text: string, length = 200): string {
  return clip(clip(text.trim(), length * 4).replace(/\s+/g, ' '), length);
}
