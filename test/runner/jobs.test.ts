// A task's job from its first round to its last, with made-up measurements in place of processes.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { compare } from '../../src/index.js'
import { createJob } from '../../src/runner/jobs.js'
import { Ledger } from '../../src/runner/ledger.js'
import { schedule } from '../../src/runner/schedule.js'
import { ScriptFailure } from '../../src/runner/script-failure.js'
import { CountingFailure } from '../../src/runner/subjects/task/measure.js'
import { taskRounds } from '../../src/runner/subjects/task/rounds.js'
import { EPOCH, seeded, tempDir } from '../support/index.js'

/** `measure` gives each side's `callMs`, and may give `calls`, `bytes` and the `hookedMs` of a call. */
async function runJob(measure, { metric, mostRounds = 135 } = {}) {
  const folder = tempDir()
  const arms = ['base', 'head'].map((role) => ({
    kind: 'task',
    benchmarks: ['x'],
    program: { side: { role, compared: true, out: join(folder, role) } },
  }))
  const requests = []
  async function measureRound(measured, request) {
    requests.push(request)
    const figures = measured.map(({ program }) => measure(program.side, request))
    const results = figures.map(({ callMs, calls = 1000, bytes }) => ({
      batch: calls,
      samples: Float64Array.of(calls * callMs),
      turns: [{ samples: 1, calls, ms: calls * callMs, lostMs: 0, at: EPOCH }],
      allocation: request.countAllocations && bytes ? { kind: 'allocation', calls: 1, bytes } : undefined,
    }))
    return { results, paces: figures.map(({ callMs, hookedMs = callMs }) => ({ callMs: hookedMs })) }
  }
  const gate = new Gate({ metric })
  const kind = { rounds: (...args) => taskRounds(...args, measureRound) }
  const settings = { gate, mostRounds, longestMs: 400, measureAll: true, folderOf: ({ out }) => out }
  const notices = []
  const context = { shared: (make) => make(), onNotice: (message) => notices.push(message) }
  const job = createJob({ name: 'x', arms }, kind, settings, new Ledger(gate, [], ['x'], 0), context)
  const [{ outcome }] = await schedule(
    [job],
    { deadline: Infinity, eachMs: Infinity },
    () => 0,
    () => {},
  )
  const [stored] = (
    await compare(join(folder, 'base'), join(folder, 'head'), { metric }).catch(() => ({ benchmarks: [] }))
  ).benchmarks
  return { outcome, requests, notices, stored }
}

const short = Array(5).fill(false)

test.each([
  [{ callMs: 1 }, 0, 'unchanged', [...short, true]],
  [{ callMs: 1 }, 0.2, 'slower', [...short, ...Array(5).fill(true)]],
  [{ callMs: 0.1 }, 0, 'unchanged', [...short, false]],
  [{ callMs: 10 }, 0, 'unchanged', [...short, false]],
  [{ callMs: 1, hookedMs: 10 }, 0, 'unchanged', [...short, false]],
])(
  'a task of %j whose 1,000th call adds %d is %s, after rounds that are long: %j',
  async (task, rare, ...expected) => {
    const { outcome, requests } = await runJob(({ role }, { longestMs }) => {
      const calls = 1000 * (task.hookedMs ?? task.callMs) <= longestMs ? 1000 : 50
      return { ...task, calls, callMs: task.callMs * (role === 'head' && calls === 1000 ? 1 + rare : 1) }
    })
    expect([outcome, requests.map(({ longestMs }) => longestMs > 400)]).toEqual(expected)
  },
)

test('a task that is too noisy to be decided has its long round too, and so gets no false bound', async () => {
  let processes = 0
  const { stored } = await runJob(
    ({ role }, { longestMs }) => {
      const noise = processes++ % 4 === 0 ? 1.05 : processes % 4 === 3 ? 0.95 : 1
      const isLong = longestMs > 400
      return { calls: isLong ? 1000 : 50, callMs: noise * (role === 'head' && isLong ? 1.2 : 1) }
    },
    { mostRounds: 8 },
  )
  expect(stored.bound).toBeGreaterThan(1.2)
})

test('a long round that falls short of its calls is not tried again', async () => {
  const { outcome, requests } = await runJob(() => ({ callMs: 1, calls: 50 }))
  expect([outcome, requests.length]).toEqual(['unchanged', 6])
})

test.each([
  ['a quick task', 'mean', 0.1, 100, 3],
  ['a slow task', 'mean', 2000, 100, 1],
  ['a slow task whose sides differ', 'mean', 2000, 200, 5],
  ['a slow task that they gate', 'allocated', 2000, 100, 6],
  ['a task that they fail', 'allocated', 2000, 200, 6],
])('the rounds that count the allocations of %s', async (_, metric, callMs, inHead, expected) => {
  const { requests } = await runJob(({ role }) => ({ callMs, bytes: role === 'head' ? inHead : 100 }), {
    metric,
  })
  expect(requests.filter(({ countAllocations }) => countAllocations)).toHaveLength(expected)
})

test('a task that fails only as its allocations are counted is measured without them', async () => {
  const { stored, notices } = await runJob((_, { countAllocations }) => {
    if (countAllocations) throw new CountingFailure('threw: no more input')
    return { callMs: 0.1 }
  })
  expect([stored.verdict, stored.head.processes, notices]).toEqual([
    'unchanged',
    6,
    [expect.stringContaining('no more input')],
  ])
})

test('a base that fails does not hide whether the head works', async () => {
  const { outcome, requests } = await runJob((side) => {
    if (side.role === 'base') throw new ScriptFailure(side, { kind: 'threw', message: 'no' }, '')
    return { callMs: 1 }
  })
  expect([outcome, requests.length]).toEqual(['failed', 2])
})

test('the verdict at which a run stops is the one that its files give', async () => {
  const { normal } = seeded(3)
  const verdicts = new Set()
  for (const ratio of [0.9, 0.97, 1, 1.02, 1.03, 1.1]) {
    const { outcome, stored } = await runJob(
      ({ role }) => ({ callMs: 0.1 * Math.exp(0.015 * normal()) * (role === 'head' ? ratio : 1) }),
      { mostRounds: 10 },
    )
    expect(stored.verdict).toBe(outcome)
    verdicts.add(outcome)
  }
  expect(verdicts.size).toBe(4)
})
