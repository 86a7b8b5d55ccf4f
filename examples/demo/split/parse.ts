/** Parses CSV of whole numbers, by cutting it into strings. */
export function parse(text: string): number[][] {
  return text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(',').map(Number))
}
