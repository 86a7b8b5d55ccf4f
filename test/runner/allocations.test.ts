// Sizes are those of 64-bit V8: an object has a header of 24 bytes, an array one of 48, and a field takes 8.
import { expect, test } from 'vitest'
import { projectWith } from '../support/harnesses.js'
import { field, project } from '../support/project.js'

const array = (length) => 48 + 8 * length
const run = (made, ...more) => made.run(['--warmup', '40ms', '--processes', '1', ...more])

function expectBytes(result, expected) {
  const found = field(result, 'allocated')
  expect(Object.keys(found).sort()).toEqual(Object.keys(expected).sort())
  for (const [name, bytes] of Object.entries(expected)) {
    expect(found[name], name).toBeTypeOf('number')
    expect(Math.abs(found[name] - bytes), `${name}: ${found[name]}`).toBeLessThanOrEqual(0.02 * bytes)
  }
}

const bench = (tasks) => `import { Bench } from 'tinybench'
const kept = {}
let calls = 0
await new Bench()${tasks}.run()`

test('a task gets the bytes of its own objects and buffers, and none of its hooks or of the harness', () => {
  const made = project({
    'a.mjs': bench(`
      .add('nothing', () => {})
      .add('fraction', () => kept.half ??= 0.5)
      .add('hooks', () => {}, { beforeEach() { kept.a = new Array(1000) }, afterEach() { kept.b = Buffer.alloc(100) } })
      .add('object', () => ({ a: calls, b: calls }))
      .add('promise', () => Promise.resolve(), { async beforeEach() { kept.a = new Array(1000) } })
      .add('async', async () => new Array(2000))
      .add('half a page', () => new Array(12_000))
      .add('large', () => new Array(100_000))
      .add('collections', () => { for (let i = 0; i < 50_000; i++) kept.a = new Array(200) })
      .add('buffer', () => new ArrayBuffer(1e6))`),
  })
  expectBytes(run(made, 'a.mjs'), {
    nothing: 0,
    fraction: 0,
    hooks: 0,
    object: 24 + 2 * 8,
    promise: 0,
    async: array(2000),
    'half a page': array(12_000),
    large: array(100_000),
    collections: 50_000 * array(200),
    buffer: 1e6,
  })
})

test('what mitata and benchmark.js prepare between calls is not counted, and a worker counts its own', () => {
  const made = projectWith(
    { mitata: 'mitata', benchmark: 'benchmark', tinybench: 'tinybench' },
    {
      'a.mjs': `import { bench, run } from 'mitata'
        bench('computed', function* () { yield { [0]: () => new Array(500), bench: (given) => given.length } })
        bench('loop', async (state) => { for await (const _ of state) globalThis.kept = new Array(300) })
        await run()`,
      'b.cjs': `new (require('benchmark').Suite)()
        .add('setup', function () { globalThis.kept = new Array(300) }, { setup() { globalThis.data = new Array(1e5) } })
        .add('deferred', (deferred) => deferred.resolve(), { defer: true })
        .run()`,
      'c.mjs': `import { Worker } from 'node:worker_threads'\nnew Worker('./thread.mjs')`,
      'thread.mjs': bench(`.add('worker', () => new Array(300))`),
    },
  )
  expectBytes(run(made, 'a.mjs', 'b.cjs', 'c.mjs'), {
    computed: 0,
    loop: array(300),
    setup: array(300),
    deferred: 0,
    worker: array(300),
  })
})

test('a task that fails only in the calls that count is measured without them', () => {
  const made = project({
    'a.mjs': bench(`.add('x', () => { if (new Error().stack.includes('Caller')) process.exit(3) })`),
  })
  const result = run(made, 'a.mjs')
  expect([result.status, field(result, 'failed'), field(result, 'allocated')]).toEqual([
    0,
    { x: false },
    { x: null },
  ])
  expect(result.stderr).toContain('x was measured without its allocations')
})
