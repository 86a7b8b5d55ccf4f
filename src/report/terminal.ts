import { printable } from '../text/printable.js'
import { type Block, cellText, cellTone, type Table, type Tone } from './blocks.js'

const CODES: Record<Tone | 'header', number> = { bad: 31, good: 32, unsure: 33, quiet: 2, header: 1 }
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{20000}-\u{3fffd}]|\ufe0f/u

type Paint = (text: string, tone: Tone | 'header' | undefined) => string

export function renderTerminal(blocks: Block[], colour: boolean): string {
  const paint: Paint = (text, tone) =>
    colour && tone !== undefined ? `\x1b[${CODES[tone]}m${text}\x1b[0m` : text
  const parts = blocks.map((block) => {
    if (block.kind === 'table') return renderTable(block, paint)
    if (block.kind === 'list') return block.items.map(printable).join('\n')
    return paint(printable(block.text), block.tone)
  })
  return `${parts.join('\n\n')}\n`
}

function renderTable({ header, rows, textColumns }: Table, paint: Paint): string {
  const texts = [header, ...rows].map((row) => row.map((cell) => printable(cellText(cell))))
  const widths = header.map((_, column) =>
    texts.reduce((most, row) => Math.max(most, widthOf(row[column])), 0),
  )
  const lines = texts.map((row, line) => {
    const cells = row.map((text, column) => {
      const padding = ' '.repeat(widths[column] - widthOf(text))
      const painted = paint(text, line === 0 ? 'header' : cellTone(rows[line - 1][column]))
      return column < textColumns ? painted + padding : padding + painted
    })
    return cells.join('  ').trimEnd()
  })
  return lines.join('\n')
}

/** The columns that a text takes in a terminal. */
function widthOf(text: string): number {
  if (/^[ -\u02ff]*$/.test(text)) return text.length
  return [...new Intl.Segmenter().segment(text)].reduce(
    (sum, { segment }) => sum + (WIDE.test(segment) ? 2 : 1),
    0,
  )
}
