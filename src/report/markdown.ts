import { printable } from '../text/printable.js'
import { type Block, type Cell, cellText, cellTone, type Table } from './blocks.js'

export function renderMarkdown(blocks: Block[]): string {
  const parts = blocks.map((block) => {
    if (block.kind === 'table') return renderTable(block)
    if (block.kind === 'list') return block.items.map(renderItem).join('\n')
    const text = escapeLine(block.text)
    return block.tone === undefined || block.tone === 'quiet' ? text : `**${text}**`
  })
  return `${parts.join('\n\n')}\n`
}

function renderTable({ header, rows, textColumns, folded }: Table): string {
  const rule = line(header.map((_, column) => (column < textColumns ? '---' : '---:')))
  const table = [line(header.map(escapeText)), rule, ...rows.map(renderRow)].join('\n')
  return folded === undefined ? table : `<details><summary>${folded}</summary>\n\n${table}\n\n</details>`
}

export function renderItem(item: string): string {
  return `- ${escapeLine(item)}`
}

export function renderRow(row: Cell[]): string {
  return line(row.map(renderCell))
}

function line(cells: string[]): string {
  return `| ${cells.join(' | ')} |`
}

function renderCell(cell: Cell): string {
  const text = escapeText(cellText(cell))
  return cellTone(cell) === 'bad' ? `**${text}**` : text
}

/** Keeps text from becoming markup, HTML or a link. A word joiner stops GitHub's mentions and references. */
function escapeText(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[character] as string)
    .replace(/@(?=\w)|#(?=\d)|:(?=\/\/)|www(?=\.)/g, '$&&#8288;')
}

/** As `escapeText`, for text that starts a line and so could become a heading, a list or a CI command. */
function escapeLine(text: string): string {
  return escapeText(text.trim())
    .replace(/^[#+=:-]/, '\\$&')
    .replace(/^(\d+)([.)]\s)/, '$1\\$2')
}
