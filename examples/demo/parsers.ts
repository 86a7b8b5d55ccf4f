/** Splits CSV without quoted fields into rows of numbers, by cutting it into strings. */
export function parseBySplitting(text: string): number[][] {
  return text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(',').map(Number))
}

/** The same, in one pass over the characters. */
export function parseByScanning(text: string): number[][] {
  const rows: number[][] = []
  let row: number[] = []
  let value = 0
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code >= 48) {
      value = value * 10 + code - 48
      continue
    }
    row.push(value)
    value = 0
    if (code === 10) {
      rows.push(row)
      row = []
    }
  }
  return rows
}

export const CSV: string = Array.from(
  { length: 200 },
  (_, i) => `${i},${i * 7919},${i % 13},${i ** 3}\n`,
).join('')
