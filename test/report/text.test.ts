import { expect, test } from 'vitest'
import { renderJson } from '../../src/report/json.js'
import { renderMarkdown } from '../../src/report/markdown.js'
import { renderTerminal } from '../../src/report/terminal.js'

const table = (...names) => [
  {
    kind: 'table',
    header: ['name', 'n'],
    textColumns: 1,
    rows: names.map((name, i) => [name, String(10 ** i)]),
  },
]

test('a table aligns wide characters and spells out control characters', () => {
  expect(renderTerminal(table('解析', 'a\x1b\n'), false)).toBe(
    'name        n\n解析        1\na\\u001b\\n  10\n',
  )
})

test('Markdown keeps a name as text', () => {
  expect(renderMarkdown(table('a|b <img> [x](y) `*_\n@me')).split('\n')[2]).toBe(
    '| a\\|b &lt;img&gt; \\[x\\](y) \\`\\*\\_\\\\n@&#8288;me | 1 |',
  )
  expect(renderMarkdown([{ kind: 'list', items: ['# big', '1. one'] }])).toBe('- \\# big\n- 1\\. one\n')
})

test('JSON keeps every digit', () => {
  expect(renderJson({ a: [2n ** 63n - 1n], b: undefined }).replace(/\s/g, '')).toBe(
    '{"a":[9223372036854775807]}',
  )
})
