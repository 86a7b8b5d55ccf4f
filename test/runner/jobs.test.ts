import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { createJob } from '../../src/runner/jobs.js'
import { measureRound } from '../../src/runner/rounds/lockstep.js'
import { EPOCH, tempDir } from '../support/index.js'

vi.mock('../../src/runner/rounds/lockstep.js')

/** Runs rounds until it is settled. In the head, the 1,000th call adds `rare` to the mean. */
async function callsOfRounds(callMs, rare) {
  const calls = []
  measureRound.mockImplementation(async (_members, _paces, { longestMs }) => {
    const length = 1000 * callMs <= longestMs ? 1000 : 50
    calls.push(length)
    const results = [0, length === 1000 ? rare : 0].map((extra) => ({
      batch: 1,
      samples: new Float64Array(length).fill(callMs * (1 + extra)),
      turns: [{ samples: length, ms: length * callMs * (1 + extra), lostMs: 0, at: EPOCH }],
    }))
    return { results, paces: [{ callMs }, { callMs }] }
  })
  const members = ['base', 'head'].map((role) => ({
    task: 'x',
    script: { side: { role, out: join(tempDir(), role) } },
  }))
  const job = createJob(
    { name: 'x', members },
    { gate: new Gate({}), alpha: () => 0.01, longestMs: 400, measureAll: true },
  )
  while (true) {
    const { settled, outcome } = await job.round(calls.length + 1)
    if (settled) return [outcome, calls]
  }
}

const short = Array(6).fill(50)

test.each([
  [1, 0, 'unchanged', [...short, 1000]],
  [1, 0.2, 'slower', [...short, ...Array(5).fill(1000)]],
  [0.1, 0, 'unchanged', Array(6).fill(1000)],
  [10, 0, 'unchanged', short],
])(
  'a task of %d ms with a rare cost of %d is %s, after rounds of %j calls',
  async (ms, rare, ...expected) => {
    expect(await callsOfRounds(ms, rare)).toEqual(expected)
  },
)

test.each([
  ['a quick task', 'mean', 0.1, 100, 3],
  ['a slow task', 'mean', 2000, 100, 1],
  ['a slow task whose sides differ', 'mean', 2000, 200, 5],
  ['a slow task that they gate', 'allocated', 2000, 100, 6],
  ['a task that they fail', 'allocated', 2000, 200, 5],
])('the rounds that count the allocations of %s', async (_, metric, callMs, headBytes, expected) => {
  let counted = 0
  measureRound.mockImplementation(async (_members, _paces, { countAllocations }) => {
    counted += Number(countAllocations)
    const results = [100, headBytes].map((bytes) => ({
      batch: 1000,
      samples: Float64Array.of(1000 * callMs),
      turns: [{ samples: 1, ms: 1000 * callMs, lostMs: 0, at: EPOCH }],
      allocation: countAllocations ? { kind: 'allocation', calls: 1, bytes } : undefined,
    }))
    return { results, paces: [{ callMs }, { callMs }] }
  })
  const members = ['base', 'head'].map((role) => ({ task: 'x', script: { side: { role, out: tempDir() } } }))
  const job = createJob(
    { name: 'x', members },
    { gate: new Gate({ metric }), alpha: () => 0.01, longestMs: 400, measureAll: true },
  )
  for (let round = 1; !(await job.round(round)).settled; ) round++
  expect(counted).toBe(expected)
})
