import { styleText } from 'node:util'
import stringWidth from 'fast-string-width'
import { printable } from '../text/printable.js'
import { type Block, cellText, cellTone, type Table, type Tone } from './blocks.js'

const STYLES = { bad: 'red', good: 'green', unsure: 'yellow', quiet: 'dim', header: 'bold' } as const

type Paint = (text: string, tone: Tone | 'header' | undefined) => string

export function renderTerminal(blocks: Block[], colour: boolean): string {
  const paint: Paint = (text, tone) =>
    colour && tone !== undefined ? styleText(STYLES[tone], text, { validateStream: false }) : text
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
    texts.reduce((most, row) => Math.max(most, stringWidth(row[column])), 0),
  )
  const lines = texts.map((row, line) => {
    const cells = row.map((text, column) => {
      const padding = ' '.repeat(widths[column] - stringWidth(text))
      const painted = paint(text, line === 0 ? 'header' : cellTone(rows[line - 1][column]))
      return column < textColumns ? painted + padding : padding + painted
    })
    return cells.join('  ').trimEnd()
  })
  return lines.join('\n')
}
