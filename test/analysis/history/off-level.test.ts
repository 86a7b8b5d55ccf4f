import { expect, test } from 'vitest'
import { findOffLevel } from '../../../src/analysis/history/off-level.js'
import { range, seeded } from '../../support/index.js'

function share(length, noise, latest) {
  const { normal } = seeded(5)
  const found = range(300).filter(() => {
    const series = [...Array(length).fill(1), ...latest].map((value) => Math.log(value) + noise * normal())
    const off = findOffLevel(series, 0, 0.01)
    return latest.length === 0 ? off !== undefined : off?.start === length
  })
  return found.length / 300
}

test.each([4, 8, 22, 100])('of %d level runs, the latest are pointed out at most once in 100', (length) => {
  for (const noise of [0.02, 0.15]) expect(share(length, noise, [])).toBeLessThanOrEqual(0.01)
})

test.each([
  [20, [1.3]],
  [20, [10, 10]],
  [20, [0.5, 0.5]],
  [20, [2, 5, 20]],
  [3, [10]],
])('after %d level runs, %j lie off', (length, latest) => {
  expect(share(length, 0.02, latest)).toBeGreaterThanOrEqual(0.95)
})

test('a spike that is over, or one like earlier ones, is no news', () => {
  const flat = Array(10).fill(0)
  expect(findOffLevel([...flat, 1, 0], 0, 0.01)).toBeUndefined()
  expect(findOffLevel([...flat, 1, ...flat, 1, ...flat, 1], 0, 0.01)).toBeUndefined()
  expect(findOffLevel([...flat, 1, ...flat, 1, ...flat, 1, 1], 0, 0.01)).toMatchObject({ start: 32 })
})
