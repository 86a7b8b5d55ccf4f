/** How a cell or a line reads. Terminals colour it and Markdown makes it bold; the words say it anyway. */
export type Tone = 'bad' | 'good' | 'unsure' | 'quiet'

export type Cell = string | { text: string; tone: Tone | undefined }

export interface Table {
  kind: 'table'
  header: string[]
  /** How many leading columns are text. The rest are numbers, aligned to the right. */
  textColumns: number
  rows: Cell[][]
  /** Details that Markdown folds away under this title. */
  folded?: string
}

/** A part of an output, as plain text that each renderer escapes in its own way. */
export type Block = Table | { kind: 'text'; text: string; tone?: Tone } | { kind: 'list'; items: string[] }

export function cellText(cell: Cell): string {
  return typeof cell === 'string' ? cell : cell.text
}

export function cellTone(cell: Cell): Tone | undefined {
  return typeof cell === 'string' ? undefined : cell.tone
}
