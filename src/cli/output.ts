import { once } from 'node:events'
import { type Block, printable } from '../report/blocks.js'
import { renderJson } from '../report/json.js'
import { renderMarkdown } from '../report/markdown.js'
import { renderTerminal } from '../report/terminal.js'

export const FORMATS = ['table', 'json', 'markdown'] as const
export type Format = (typeof FORMATS)[number]

/** Writes to stdout, and waits while its reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain')
}

export async function printResult(result: unknown, blocks: Block[], format: Format): Promise<void> {
  if (format === 'json') await print(renderJson(result))
  else await print(format === 'markdown' ? renderMarkdown(blocks) : renderTerminal(blocks, wantsColour()))
}

export function warn(message: string): void {
  process.stderr.write(`perfrec: warning: ${printable(message)}\n`)
}

function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  if (NO_COLOR) return false
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  return process.stdout.isTTY === true && TERM !== 'dumb'
}
