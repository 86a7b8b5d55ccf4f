import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import MarkdownIt from 'markdown-it'
import { afterEach, expect, test, vi } from 'vitest'
import { publishResult } from '../../src/cli/output.js'
import type { Block } from '../../src/report/blocks.js'
import { fitMarkdown } from '../../src/report/fit-markdown.js'
import { renderMarkdown } from '../../src/report/markdown.js'
import { tempDir } from '../support/index.js'

const bad = (text) => ({ text, tone: 'bad' as const })

function blocksOf(count): Block[] {
  const rows = Array.from({ length: count }, (_, i) => [`${'計測|'.repeat(20)}${i}`, 'unchanged', '0.0%'])
  const slower = Array.from({ length: 50 }, (_, i) => [`slow${i}`, bad('slower'), bad(`+${i + 3}.0%`)])
  const header = ['benchmark', 'verdict', 'change']
  return [
    { kind: 'text', text: 'Failed: 50 slower', tone: 'bad' },
    {
      kind: 'table',
      header,
      textColumns: 2,
      rows: [...rows, ...slower, ['broken', bad('failed'), bad('-')]],
    },
    { kind: 'table', header, textColumns: 2, rows, folded: 'More' },
    { kind: 'list', items: ['a warning'] },
    { kind: 'text', text: 'The legend', tone: 'quiet' },
  ]
}

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

test('what fits is not cut', () => {
  const whole = renderMarkdown(blocksOf(3))
  expect(fitMarkdown(blocksOf(3), Buffer.byteLength(whole))).toBe(whole)
})

test('at every size it fits, is whole Markdown, and counts what it left out', () => {
  const blocks = blocksOf(20)
  expect(fitMarkdown(blocks, 50)).toBeUndefined()
  for (let bytes = 300; bytes < Buffer.byteLength(renderMarkdown(blocks)); bytes += 197) {
    const markdown = fitMarkdown(blocks, bytes) as string
    expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(bytes)
    const html = new MarkdownIt({ html: true }).render(markdown)
    const count = (text) => html.split(text).length - 1
    expect(html).toMatch(/^<p><strong>Failed/)
    expect(count('<details>')).toBe(count('</details>'))
    const shown = count('<tr>') - count('<table>') + count('<li>') + count('Failed') + count('The legend')
    expect(html).toContain(`${94 - shown} of 94 lines left out`)
  }
})

test('failures and the largest changes are kept, with the warnings and the legend', () => {
  const markdown = fitMarkdown(blocksOf(100), 1000) as string
  for (const kept of ['broken', 'slow49', 'slow48', 'a warning', 'The legend', 'of 151 rows'])
    expect(markdown).toContain(kept)
  for (const gone of ['slow0', 'unchanged']) expect(markdown).not.toContain(gone)
})

test('one huge message is shortened, and takes no row with it', () => {
  const blocks: Block[] = [{ kind: 'list', items: ['😀'.repeat(50_000)] }, ...blocksOf(3)]
  expect(fitMarkdown(blocks, 20_000)).toMatch(/😀…[\s\S]*slow0[\s\S]* 0 of \d+ lines left out/)
})

test('the job summary stays under 1 MiB with what it holds already, and a full one is left alone', async () => {
  const file = join(tempDir(), 'summary.md')
  vi.stubEnv('GITHUB_STEP_SUMMARY', file)
  const stdout = vi.spyOn(process.stdout, 'write').mockReturnValue(true)
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  writeFileSync(file, `${'é'.repeat(500_000)}\n\n`)
  for (let i = 0; i < 2; i++) await publishResult({}, blocksOf(500), 'markdown')
  expect(readFileSync(file).length).toBeLessThan(2 ** 20)
  expect(readFileSync(file, 'utf8').match(/Failed: 50 slower/g)).toHaveLength(2)
  expect(stdout).toHaveBeenLastCalledWith(renderMarkdown(blocksOf(500)))
  writeFileSync(file, 'x'.repeat(2 ** 20 - 10))
  await publishResult({}, blocksOf(1), 'markdown')
  expect(readFileSync(file)).toHaveLength(2 ** 20 - 10)
  expect(stderr).toHaveBeenCalledWith(expect.stringContaining('a step of its own'))
})
