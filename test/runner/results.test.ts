import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { FirstResults } from '../../src/runner/child/results/first-results.js'
import { range } from '../support/index.js'
import { project } from '../support/project.js'

function noteOf(values, folders = []) {
  const results = new FirstResults(folders)
  for (const value of values) results.add(value)
  return results.take()
}

const digestOf = (value) => noteOf([value])?.digest
const cyclic = (id) => {
  const node = { id, children: [] }
  node.children.push({ parent: node })
  return node
}
const broken = (id) => ({
  id,
  get lazy() {
    throw new Error('not now')
  },
})
class Stack {
  constructor(items, capacity) {
    Object.assign(this, { items, capacity })
  }
  *[Symbol.iterator]() {
    yield* this.items
  }
}
class Point {
  constructor(x, cache?) {
    Object.assign(this, { x, _cache: cache })
  }
}
const long = (last) => 'a'.repeat(1e5) + last

test.each([
  ['the order of keys', { a: 1, b: 2 }, { b: 2, a: 1 }],
  ['the order of a Set', new Set([1, 2]), new Set([2, 1])],
  ['the order of additions', 0.1 + 0.2 + 0.3, 0.3 + 0.2 + 0.1],
  ['a function', { a: 1, format: () => 1 }, { a: 1, format: () => 2 }],
  ['a private field', new Point(1, 'old'), new Point(1, 'new')],
  ['a class without methods', { x: 1 }, new Point(1)],
  ['the internals of a collection', new Stack([1, 2], 8), new Stack([1, 2], 16)],
  ['the kind of list', [1, 2], Float64Array.of(1, 2)],
  ["an error's stack", new Error('no'), (() => new Error('no'))()],
])('%s makes no difference', (_, a, b) => {
  expect(digestOf(a)).toBeTypeOf('string')
  expect(digestOf(a)).toBe(digestOf(b))
})

test.each([
  ['types', 1, '1'],
  ['large integers', 2 ** 50, 2 ** 50 + 1],
  ['a value and none', 42, undefined],
  ['the ends of long texts', long('b'), long('c')],
  ['the ends of long buffers', Buffer.from(long('b')), Buffer.from(long('c'))],
  ['the lengths of huge arrays', new Array(1e6).fill(0), new Array(1e6 + 1).fill(0)],
  ['cyclic values', cyclic(1), cyclic(2)],
  ['values with a getter that throws', broken(1), broken(2)],
  ['dates', new Date(0), new Date(1)],
  ['the items of a collection', new Stack([1, 2], 8), new Stack([1, 3], 8)],
  ['the values of a Map', new Map([[1, 2]]), new Map([[1, 3]])],
])('%s differ', (_, a, b) => {
  expect([digestOf(a), digestOf(b)]).toEqual([expect.any(String), expect.any(String)])
  expect(digestOf(a)).not.toBe(digestOf(b))
})

test('a value that shows nothing has no note, and an iterator is not used up', () => {
  const iterator = [1, 2].values()
  class Parser {
    parse() {}
  }
  expect([() => 1, new Parser(), iterator].map(digestOf)).toEqual([undefined, undefined, undefined])
  expect([...iterator]).toEqual([1, 2])
})

test("a side's folder is no part of a result", () => {
  const folders = ['/work', '/work/base']
  expect(noteOf([{ file: '/work/base/a.js' }], folders)).toEqual(noteOf([{ file: '/work/a.js' }], folders))
})

test('one result counts however often it came, and results that vary only as a whole series', () => {
  expect(noteOf([7, 7, 7])).toEqual(noteOf([7]))
  expect(noteOf([true, false])).toBeUndefined()
  expect(noteOf(range(100))).toEqual(noteOf(range(16)))
})

test('a run warns of the task whose answer changed, and not of times, chance, counters or paths', () => {
  const library = (first) => `export const sum = (list) => list.slice(${first}).reduce((a, b) => a + b)
    export const where = () => import.meta.url`
  const made = project({
    'lib.js': library(0),
    'a.mjs': `import { Bench } from 'tinybench'
      import { sum, where } from './lib.js'
      let calls = 0
      await new Bench({ time: 1, warmupTime: 1, iterations: 32, warmupIterations: 32 })
        .add('sum', async () => ({ total: sum([1, 2, 3]) }))
        .add('mixed', () => [where(), ++calls])
        .add('chance', () => [Math.random() < 0.5, Date.now()])
        .run()`,
  })
  made.commit()
  writeFileSync(join(made.cwd, 'lib.js'), library(1))
  const { findings } = made.run(['--against', 'main', '--measure-all', '--processes', '2', 'a.mjs']).json()
  expect(findings.filter(({ code }) => code === 'result-differs').map(({ message }) => message)).toEqual([
    'sum: it returns {total: 6} in the base, and {total: 5} in the head; check that the head is still right',
  ])
})
