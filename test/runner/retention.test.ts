// Sizes are those of 64-bit V8: an object has a header of 24 bytes, an array one of 48, and a field takes 8.
// A Map's entry takes three and a half fields.
import { expect, test } from 'vitest'
import { field, project } from '../support/project.js'

const bench = (tasks) => `import { Bench } from 'tinybench'
const [list, map] = [[], new Map()]
let calls = 0
await new Bench()${tasks}.run()`

test('a task gets the bytes that its calls keep, on the heap and off it, and a bounded cache none', () => {
  const made = project({
    'a.mjs': bench(`
      .add('garbage', () => new Array(100))
      .add('cleared', () => { if (map.size === 5000) map.clear(); map.set(calls++, new Array(100)) })
      .add('entries', async () => { map.set(calls++, new Array(100)) })
      .add('buffers', () => { list.push(new ArrayBuffer(50_000)) })`),
  })
  // A small heap ends each weighing early.
  const found = field(
    made.run(['--processes', '1', '--budget', '1s', '--node-option=--max-old-space-size=200', 'a.mjs']),
    'retained',
  )
  expect(found).toMatchObject({ garbage: 0, cleared: 0 })
  for (const [name, bytes] of Object.entries({ entries: 28 + 48 + 800, buffers: 50_000 }))
    expect(Math.abs(found[name] / bytes - 1), `${name}: ${found[name]}`).toBeLessThan(0.02)
})

test('a task that fails only as it is weighed is measured without that', () => {
  const made = project({
    'a.mjs': bench(`.add('x', () => { if (new Error().stack.includes('makeCalls')) process.exit(3) })`),
  })
  const result = made.run(['--processes', '1', '--metric', 'retained', 'a.mjs'])
  expect([result.status, field(result, 'failed'), field(result, 'retained')]).toEqual([
    0,
    { x: false },
    { x: null },
  ])
  expect(result.stderr).toContain('x was measured without its retained bytes')
})
