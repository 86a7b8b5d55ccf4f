import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { compare } from '../../../src/index.js'
import { startOf } from '../../../src/runtime/process-status.js'
import { tempDir, writeFiles } from '../../support/index.js'
import { advised, field, project } from '../../support/project.js'

/** A server that writes its start and each request into the file $LOG. `handle` has `request`, `response` and `body`. */
const server = (handle = '', before = '') => `import { appendFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
const { LOG, PORT, PERFREC_SIDE: side } = process.env
const log = (fields) => LOG && appendFileSync(LOG, JSON.stringify({ pid: process.pid, side, ...fields }) + '\\n')
log({ port: PORT })
${before}
createServer(async (request, response) => {
  const body = await text(request)
  log({ method: request.method, url: request.url, body, type: request.headers['content-type'], key: request.headers['x-key'] })
  ${handle}
  response.end('hello')
}).listen(PORT, '127.0.0.1')`

const SERVER = ['--server', 'node server.js']

function shop(files) {
  const LOG = join(writeFiles(tempDir(), { 'node_modules/log': '' }), 'node_modules/log')
  const lines = () =>
    readFileSync(LOG, 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line))
  const starts = () => lines().filter(({ port }) => port)
  const alive = () => starts().filter(({ pid }) => startOf(pid) !== undefined)
  return { ...project(files, null), env: { LOG }, lines, starts, alive }
}

describe('without a baseline', () => {
  test('each request is a benchmark, with its errors, its usage and the health of its server', () => {
    const order = { path: '/orders', headers: { 'X-Key': 'k' }, body: { id: 1 } }
    const { run, env, lines, starts, alive } = shop({
      'server.js': server(
        "if (request.url === '/flaky' && ++seen % 4 === 0) response.statusCode = 400",
        'let seen = 0',
      ),
      'perfrec.config.json': JSON.stringify({ server: 'node server.js', request: ['/unused', order] }),
    })
    const result = run(
      ['--request', '/flaky', '--request', 'POST /orders', '--processes', '2', '--limit', 'errors<1%'],
      env,
    )
    const [flaky, orders] = result.json().benchmarks
    expect([flaky.name, orders.name, result.status]).toEqual(['GET /flaky', 'POST /orders', 1])
    expect(Math.abs(flaky.errors - flaky.iterations / 4)).toBeLessThan(2)
    expect([flaky.limits[0].holds, orders.limits[0].holds]).toEqual([false, true])
    expect(orders).toMatchObject({
      processes: 2,
      errors: 0,
      size: 5 * orders.iterations,
      workers: { max: 4 },
    })
    expect(orders.cpuTime).toBeGreaterThan(0)
    expect(orders.peakMemory).toBeGreaterThan(1e7)
    expect(result.json().series.map(({ name }) => name)).toEqual(['node server.js (health)'])
    expect(result.stderr).toContain('GET /flaky has errors, the first of them status 400')
    expect(lines().find(({ url }) => url === '/orders')).toMatchObject({
      method: 'POST',
      body: '{"id":1}',
      type: 'application/json',
      key: 'k',
    })
    expect(lines().some(({ url }) => url === '/unused')).toBe(false)
    expect([starts().length, alive()]).toEqual([3, []])
  })

  test('a server without an agent is awaited while it answers 503, prepared for each start, and killed where it will not stop', () => {
    const { run, env, cwd, alive } = shop({
      'server.js': server(
        'if (++seen < 3) response.statusCode = 503',
        "let seen = 0; if (process.env.DEAF) process.on('SIGTERM', () => {})",
      ),
    })
    const command =
      'if [ $(wc -l < starts) = 2 ]; then export DEAF=1; fi; exec env -u NODE_OPTIONS node server.js'
    const result = run(
      ['--server', command, '--prepare', 'echo >> starts', '--processes', '1', '--profile'],
      env,
    )
    expect(result.json().benchmarks).toMatchObject([{ name: 'GET /', errors: 0, retained: null }])
    expect(result.stderr).toContain('only a server that runs in Node can be profiled')
    expect([readFileSync(join(cwd, 'starts'), 'utf8'), alive()]).toEqual(['\n\n', []])
  })

  test.each([
    [
      'ends at once',
      server('', "throw new Error('no database')"),
      /exited with code 1 before it listened on \$PORT: Error: no database/,
    ],
    [
      'crashes under load',
      server("if (++seen > 3) throw new Error('boom')", 'let seen = 0'),
      /exited with code 1 while it served GET \/: Error: boom/,
    ],
    [
      'never listens',
      "console.log('still loading'); setInterval(() => {}, 1000)",
      /did not listen on \$PORT \(\d+\) within 2 s.*\nstill loading/,
    ],
    ['never answers', server('return'), /gave no answer to GET \/ \(.*timed out/],
  ])('a server that %s fails with its output', (what, text, message) => {
    const { run, env, alive } = shop({ 'server.js': text })
    const result = run([...SERVER, '--timeout', what.startsWith('never') ? '2s' : '30s'], env)
    expect(result.stderr).toMatch(message)
    expect([result.status, field(result, 'failed'), alive()]).toEqual([1, { 'GET /': true }, []])
  })
})

describe('against a baseline', () => {
  test('the sides have ports of their own, take turns, and compare as the stored files do', async () => {
    const { against, commit, cwd, env, lines, starts, alive } = shop({ 'server.js': server() })
    commit()
    const result = against([...SERVER, '--clients', '1', '--budget', '1s'], env)
    const round = starts().slice(-2)
    expect(new Set(round.map(({ port }) => port)).size).toBe(2)
    const sides = lines()
      .filter(({ url, pid }) => url && round.some((start) => start.pid === pid))
      .map(({ side }) => side)
    expect(sides.filter((side, i) => side !== sides[i - 1]).length).toBeGreaterThan(4)
    expect(result.json().metric).toBe('mean,cpuTime')
    expect(await compare(join(cwd, 'out/base'), join(cwd, 'out/head'))).toEqual(result.json())
    expect(alive()).toEqual([])
  })

  test('a slow request fails with its function, and a leak is named', () => {
    const edited = (steps, keep) =>
      server(
        `if (request.url === '/slow') price(); else ${keep}`,
        `const kept = [], state = new Int32Array(1)\nfunction price() { for (let i = 0; i < ${steps}; i++) state[0] = Math.imul(state[0], 31) + i }`,
      )
    const { run, commit, cwd } = shop({ 'server.js': edited(1, 'kept.length') })
    commit()
    writeFiles(cwd, { 'server.js': edited(1e7, 'kept.push(new Array(2500).fill(0))') })
    const flags = [
      '--request',
      '/slow',
      '--request',
      '/leak',
      '--against',
      'main',
      '--clients',
      '1',
      '--threshold',
      '300',
    ]
    const { benchmarks, findings } = run([...SERVER, ...flags]).json()
    expect(benchmarks[0]).toMatchObject({ name: 'GET /slow', verdict: 'slower' })
    expect(benchmarks[0].causes[0]).toMatchObject({ function: 'price', file: 'server.js' })
    expect(findings).toContainEqual(expect.objectContaining({ code: 'retains-more', benchmark: 'GET /leak' }))
    // 2,500 elements of 8 bytes.
    expect(benchmarks[1].head.retained / 20_000).toBeCloseTo(1, 0)
  })

  test('rows of earlier runs are warned of, and the advice removes them', () => {
    const { survey, commit, cwd } = shop({
      'server.js': server(
        '',
        "import { openSync, writeSync } from 'node:fs'\nwriteSync(openSync('my shop.db', 'a+'), 'row')",
      ),
    })
    commit()
    writeFiles(cwd, { 'my shop.db': 'row'.repeat(100_000) })
    const [warning] = survey(SERVER).warnings
    expect(warning).toMatch(/other data on each side.*my shop\.db hold 3 B in the base and 300 kB/)
    expect(survey([...SERVER, ...advised(warning)]).warnings).toEqual([])
    expect(readFileSync(join(cwd, 'my shop.db'), 'utf8')).not.toContain('rowrowrow')
  })

  test('servers that cannot be alive together run whole', () => {
    const lock = `import { execSync } from 'node:child_process'
      execSync('mkdir "$LOG.lock"'); process.on('SIGTERM', () => { execSync('rmdir "$LOG.lock"'); process.exit() })`
    const { against, commit, env } = shop({ 'server.js': server('', lock) })
    commit()
    const result = against(['--server', 'exec node server.js'], env)
    expect(result.stderr).toMatch(/with both sides alive, so whole runs will alternate/)
    expect(result.json().benchmarks).toMatchObject([
      { base: { failed: false }, head: { failed: false, processes: 1 } },
    ])
  })
})
