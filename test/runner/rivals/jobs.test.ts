// A group's job from its first round to its last, with made-up figures in place of processes.
import { expect, test } from 'vitest'
import { Gate } from '../../../src/analysis/verdicts/gate.js'
import { TaskRecording } from '../../../src/harnesses/task-recording.js'
import { summarize } from '../../../src/index.js'
import { createJobs } from '../../../src/runner/jobs.js'
import { Ledger } from '../../../src/runner/ledger.js'
import { schedule } from '../../../src/runner/schedule.js'
import { ScriptFailure } from '../../../src/runner/script-failure.js'
import { processFields } from '../../../src/runner/store.js'
import { loneRounds } from '../../../src/runner/subjects/lone-rounds.js'
import { tempDir } from '../../support/index.js'

/** Each of `rivals` gives its milliseconds in a round, or nothing to fail. With `oneArm`, one process stores them all. */
async function runRivals(rivals, { oneArm = false, deadline = Infinity, overtime = false } = {}) {
  const out = tempDir()
  const names = Object.keys(rivals)
  const armOf = (benchmarks) => ({ benchmarks, program: { side: { role: 'head', out } } })
  const unit = { name: 'g', arms: oneArm ? [armOf(names)] : names.map((name) => armOf([name])) }
  let round = 0
  const rounds = ([{ arms }]) =>
    loneRounds(async () => {
      round++
      const all = arms.flatMap(({ benchmarks, program }) => benchmarks.map((name) => ({ name, ...program })))
      const failed = all.find(({ name }) => rivals[name](round) === undefined)
      if (failed) throw new ScriptFailure(failed.side, { kind: 'threw', message: 'boom' }, '')
      return all.map(({ name, side }) => {
        const recording = new TaskRecording(out, name, { own: processFields(side) })
        recording.add(rivals[name](round), 1)
        recording.addNote({ kind: 'rival', group: 'g', round: `${round}` })
        recording.close()
        return { side, path: recording.path }
      })
    })
  const settings = { rank: true, group: oneArm ? undefined : 'g', mostRounds: 12, plainRounds: 10 }
  const notices = []
  const context = { onNotice: (message) => notices.push(message) }
  const jobs = createJobs([unit], { rounds }, settings, new Ledger(new Gate({}), [], [], 0), context)
  await schedule(
    jobs,
    { deadline, eachMs: Infinity, overtime, slots: [undefined] },
    () => 0,
    () => {},
  )
  const { rankings, findings } = await summarize(out, { onWarning: () => {} })
  const ranks = rankings.flatMap(({ benchmarks }) => benchmarks.map(({ name, rank }) => `${rank} ${name}`))
  return { rounds: round, ranks, notices, findings }
}

const noisy = (round) => (round % 2 ? 1.3 : 0.8)

test.each([false, true])('a clear ranking stops after eight rounds; from one arm: %s', async (oneArm) => {
  const result = await runRivals({ a: () => 2, b: () => 1 }, { oneArm })
  expect(result).toEqual({ rounds: 8, ranks: ['1 b', '2 a'], notices: [], findings: [] })
})

test('an open tie takes all rounds, and says why it is one', async () => {
  const { rounds, ranks, findings } = await runRivals({ a: () => 1, b: noisy })
  expect([rounds, ranks]).toEqual([12, ['1 a', '1 b']])
  expect(findings).toMatchObject([
    { code: 'unsettled-tie', message: expect.stringMatching(/12 rounds.*--budget/) },
  ])
})

test('past the default budget, only an open tie gets its eight rounds', async () => {
  const late = { deadline: 0, overtime: true }
  expect((await runRivals({ a: () => 1, b: noisy }, late)).rounds).toBe(8)
  expect((await runRivals({ a: () => 1, b: () => 2 }, late)).rounds).toBe(3)
})

test('a rival that fails drops out, and the others keep their rounds', async () => {
  const result = await runRivals({ a: () => 2, b: (round) => (round < 3 ? 0.5 : undefined), c: () => 1 })
  expect(result).toMatchObject({ rounds: 9, ranks: ['1 c', '2 a'], notices: ['b threw: boom'] })
})

test('a group whose rivals all fail ends', async () => {
  expect(await runRivals({ a: () => {}, b: () => {} })).toMatchObject({ rounds: 2, ranks: [] })
})
