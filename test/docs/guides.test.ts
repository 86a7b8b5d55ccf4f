import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { blocksOf, terminal } from '../support/docs.js'
import { tempDir, writeFiles } from '../support/index.js'

/** A table's headings, and whether it failed. The figures, the percentiles and the close verdicts depend on the machine. */
const outline = (output) => ({
  failed: output.startsWith('Failed: '),
  headings: /^benchmark .*/m
    .exec(output)[0]
    .split(/ {2,}/)
    .filter((heading) => !/^p\d/.test(heading)),
})

/** Does what a guide says, and checks each command against the output shown. It returns the real outputs. */
async function follow(page, session, env?) {
  const blocks = blocksOf(page)
  const outputs = []
  for (const [i, { lang, text, file, edits }] of blocks.entries()) {
    if (file) writeFiles(session.cwd, { [file]: `${text}\n` })
    else if (edits) {
      const source = readFileSync(join(session.cwd, edits), 'utf8')
      const start = source.indexOf(text.split('\n')[0])
      expect(start).not.toBe(-1)
      const old = source.slice(start, source.indexOf('\n}', start) + 2)
      writeFiles(session.cwd, { [edits]: source.replace(old, () => text) })
    } else if (lang === 'sh') {
      const shown = blocks[i + 1]?.lang === 'text' ? blocks[i + 1].text : undefined
      const { status, stdout, stderr } = await session.run(text, env)
      expect(status, `${text}\n${stdout}${stderr}`).toBe(shown?.startsWith('Failed') ? 1 : 0)
      if (shown === undefined) continue
      outputs.push(stdout)
      expect(outline(stdout)).toEqual(outline(shown))
    } else expect(lang, `the guide does not say what to do with:\n${text}`).toBe('text')
  }
  return outputs
}

/** The server's timers take no time, and it says how long a request would have waited. Only that moves the clients' clock. */
const LOAD_CLOCK = `if (/server\\.js$/.test(process.argv[1])) {
  const request = new (require('async_hooks').AsyncLocalStorage)()
  require('diagnostics_channel').subscribe('http.server.request.start', ({ response }) => request.enterWith({ response, ms: 0 }))
  require('timers/promises').setTimeout = async (ms, value) => {
    const own = request.getStore(), due = own.ms + ms
    await null
    own.response.setHeader('waited', own.ms = Math.max(own.ms, due))
    return value
  }
} else if (/load\\.js$/.test(process.argv[1])) {
  let now = 0
  performance.now = () => now
  const send = fetch
  globalThis.fetch = async (...args) => {
    const response = await send(...args)
    now += Number(response.headers.get('waited'))
    return response
  }
}`

// The first needs the real clock for its profiles, and plants a slowdown of twenty times.
test('the first two guides work as written', { timeout: 240_000 }, async () => {
  const clock = writeFiles(tempDir(), { 'clock.cjs': LOAD_CLOCK })
  const [words, shop] = [terminal(tempDir()), terminal(tempDir())]
  const [[, slowed, fixed], [recorded, byHand, alternated]] = await Promise.all([
    follow('docs/getting-started.md', words),
    follow('docs/load-testing.md', shop, { NODE_OPTIONS: `--require ${join(clock, 'clock.cjs')}` }),
  ])
  expect(slowed).toMatch(/^topWord +slower .* countWords \(words\.js:10\) .*edited/m)
  expect(readFileSync(join(words.cwd, 'runs/report.html'), 'utf8')).toContain('countWords')
  expect(fixed).toMatch(/^(Passed|Not decided): /)

  expect(recorded).toMatch(/^cart .* 1$/m)
  expect(byHand).toMatch(/^cart +slower +throughput +100\/s +10\/s .* 6 \/ 6$/m)
  expect(alternated).toMatch(/^cart +slower +throughput /m)
  expect(readFileSync(join(shop.cwd, 'runs/report.html'), 'utf8')).toContain('cart')
})

// Its rivals are three and twenty times apart.
test('the guide to optimizing works as written', { timeout: 120_000 }, async () => {
  const [profiled, ranked, judged] = await follow('docs/optimizing.md', terminal(tempDir()))
  expect(profiled).toMatch(/^top functions of glossary.*\n\S+ +glossary\.js:[56] /m)
  expect(ranked).toMatch(/^Set +1 .*\nsort .*\nindexOf +3 /m)
  expect(judged).toMatch(/^glossary +faster .*glossary\.js:[56]\)/m)
})
