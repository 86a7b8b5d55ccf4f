/** Parses CSV of whole numbers, in one pass over the characters. */
export function parse(text: string): number[][] {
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
