import { formatCount, plural } from '../text/units.js'
import { type Block, type Cell, cellText, cellTone } from './blocks.js'
import { renderItem, renderMarkdown, renderRow } from './markdown.js'

/** In characters, so that one huge name or message cannot take the room of all rows. */
const LONGEST_TEXT = 2000
/** So many items of each list, such as the warnings, go before any row. */
const LEADING_ITEMS = 10
/** A cut output leaves this share of the room to whatever is written after it. */
const SPARE = 1 / 16

/** What is kept first. */
const RANKS = { headline: 0, leading: 1, bad: 2, unsure: 3, good: 4, item: 5, quiet: 6 } as const

/** A row, an item or a paragraph. */
interface Line {
  block: number
  index: number
  bytes: number
  rank: number
  /** Orders the lines of one rank, largest first. */
  change: number
}

/**
 * Renders Markdown within so many bytes, or not at all. Where the whole is too long, it keeps the headline and
 * the worst rows, in their order, and says what it left out.
 */
export function fitMarkdown(given: Block[], bytes: number): string | undefined {
  const whole = renderMarkdown(given)
  if (Buffer.byteLength(whole) <= bytes) return whole
  const blocks = given.map(shortened)
  const lines = blocks.flatMap((block, i) => linesOf(block, i, blocks.length))
  lines.sort((a, b) => a.rank - b.rank || b.change - a.change)
  const kept = blocks.map(() => new Set<number>())
  let room = Math.floor(bytes * (1 - SPARE)) - sizeOf([ending(lines.length, lines.length)])
  for (const { block, index, bytes } of lines) {
    const frame =
      kept[block].size === 0 && blocks[block].kind !== 'text' ? sizeOf(cut(blocks[block], new Set())) : 0
    room -= bytes + frame
    if (room < 0) break
    kept[block].add(index)
  }
  const count = kept.reduce((sum, { size }) => sum + size, 0)
  const shown = blocks.flatMap((block, i) => (kept[i].size === 0 ? [] : cut(block, kept[i])))
  const markdown = renderMarkdown([...shown, ending(lines.length - count, lines.length)])
  return Buffer.byteLength(markdown) <= bytes ? markdown : undefined
}

function linesOf(source: Block, block: number, blockCount: number): Line[] {
  const line = (index: number, markdown: string, rank: number, change = 0): Line => {
    return { block, index, bytes: Buffer.byteLength(markdown) + 1, rank, change }
  }
  if (source.kind === 'list')
    return source.items.map((item, i) =>
      line(i, renderItem(item), i < LEADING_ITEMS ? RANKS.leading : RANKS.item),
    )
  if (source.kind === 'text') {
    // The last paragraph is the legend.
    const rank =
      block === 0 ? RANKS.headline : block === blockCount - 1 ? RANKS.leading : RANKS[source.tone ?? 'quiet']
    return [line(0, renderMarkdown([source]), rank)]
  }
  return source.rows.map((row, i) => {
    const rank = Math.min(...row.map((cell) => RANKS[cellTone(cell) ?? 'quiet']))
    return line(i, renderRow(row), rank, rank === RANKS.quiet ? 0 : changeOf(row))
  })
}

/** The size of the change that a row points out. One without a figure, such as a failure, is the largest. */
function changeOf(row: Cell[]): number {
  const toned = row.filter((cell) => cellTone(cell) !== undefined)
  const figure = toned.map((cell) => /^[-+]([\d,.]+)%$/.exec(cellText(cell))?.[1]).find(Boolean)
  return figure === undefined ? Number.MAX_VALUE : Number(figure.replaceAll(',', ''))
}

/** A block with only these lines, and a note on the others. */
function cut(block: Block, kept: Set<number>): Block[] {
  if (block.kind === 'text') return [block]
  const isKept = (_: unknown, i: number): boolean => kept.has(i)
  const [part, total] =
    block.kind === 'list'
      ? [{ ...block, items: block.items.filter(isKept) }, block.items.length]
      : [{ ...block, rows: block.rows.filter(isKept) }, block.rows.length]
  const text = `Left out: ${formatCount(total - kept.size)} of ${plural(total, block.kind === 'list' ? 'item' : 'row')}.`
  return kept.size === total ? [part] : [part, { kind: 'text', text }]
}

function ending(leftOut: number, total: number): Block {
  return {
    kind: 'text',
    text: `Cut to fit GitHub's limit for a job summary: ${formatCount(leftOut)} of ${plural(total, 'line')} left out, the least important first, and long text shortened. The command's own output has everything.`,
  }
}

function sizeOf(blocks: Block[]): number {
  return Buffer.byteLength(renderMarkdown(blocks)) + 1
}

function shortened(block: Block): Block {
  const short = (text: string): string =>
    text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, '')}…` : text
  if (block.kind === 'text') return { ...block, text: short(block.text) }
  if (block.kind === 'list') return { ...block, items: block.items.map(short) }
  const rows = block.rows.map((row) =>
    row.map((cell) => ({ text: short(cellText(cell)), tone: cellTone(cell) })),
  )
  return { ...block, header: block.header.map(short), rows }
}
