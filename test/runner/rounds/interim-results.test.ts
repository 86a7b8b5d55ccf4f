import { expect, test } from 'vitest'
import { Gate } from '../../../src/analysis/verdicts/gate.js'
import { InterimResults } from '../../../src/runner/rounds/interim-results.js'
import { replicate } from '../../analysis/replicates.js'

/** The round at which a benchmark stops, and its outcome. */
function stop(metric, headOf) {
  const interim = new InterimResults({ gate: new Gate({ metric }), alpha: () => 0.01 })
  const sides = { base: [], head: [] }
  interim.replicates.set('x', sides)
  for (let round = 1; round <= 20; round++) {
    sides.base.push(replicate({ pair: String(round) }))
    sides.head.push(replicate({ pair: String(round), ...headOf(round) }))
    const { settled, outcome } = interim.status(round, true)
    if (settled) return [round, outcome]
  }
  return 'never'
}

test('a run goes on until every metric is settled, or one is slower', () => {
  const unsteady = (round) => ({ period: round % 2 ? 1.3 : 1 / 1.3 })
  expect(stop('mean', unsteady)).toEqual([6, 'unchanged'])
  expect(stop('mean,throughput', unsteady)).toBe('never')
  expect(stop('mean,throughput', () => ({ period: 4 }))).toEqual([2, 'slower'])
})

test('errors that may be a burst get more rounds', () => {
  expect(stop('mean', (round) => ({ errors: round === 2 ? 50 : 0 }))).toEqual([10, 'inconclusive'])
  expect(stop('mean', () => ({ errors: 1 }))).toEqual([10, 'failed'])
})
