import { expect, test } from 'vitest'
import { interleave } from '../../../src/runner/rounds/interleave.js'
import { balancedOrder } from '../../../src/runner/rounds/order.js'
import { range } from '../../support/index.js'

/** Players that have so many turns each, and write down what they do. */
function playing(...turns) {
  const log = []
  const players = turns.map((count, id) => ({
    ready: async () => (count > 0 ? { thread: id, threaded: id === 2 } : undefined),
    async turn(cycle, lead) {
      if (cycle >= count) return undefined
      log.push({ id, cycle, lead })
      await null
      log.push({ ended: id })
      return `turn of ${id}`
    },
    finish: async () => `result of ${id}`,
  }))
  return { log, players, begun: () => log.filter(({ ended }) => ended === undefined) }
}

test('any number of players take one turn a cycle, one after the other, in every order', async () => {
  const { log, players, begun } = playing(300, 300, 300)
  const { results } = await interleave(players, {})
  expect(results).toEqual(['result of 0', 'result of 1', 'result of 2'])
  expect(log.every((entry, i) => i % 2 === 0 || entry.ended === log[i - 1].id)).toBe(true)
  const cycles = range(300).map((cycle) => begun().filter((entry) => entry.cycle === cycle))
  expect([...new Set(cycles.map((turns) => turns.map(({ id }) => id).join('')))].sort()).toEqual([
    '012',
    '021',
    '102',
    '120',
    '201',
    '210',
  ])
  for (const [first, ...rest] of cycles)
    expect([first.lead, ...rest.map(({ lead }) => lead)]).toEqual([
      undefined,
      ...Array(2).fill(`turn of ${first.id}`),
    ])
})

test('the others go on where one has ended or never began, until the play is over', async () => {
  const { players, begun } = playing(2, 0, 9)
  await interleave(players, { more: (cycle) => cycle < 5 })
  expect(range(3).map((player) => begun().filter(({ id }) => id === player).length)).toEqual([2, 0, 5])
})

test('turns can be taken at once', async () => {
  const { log, players } = playing(1, 1)
  await interleave(players, { together: () => true })
  expect(log.map(({ ended }) => ended !== undefined)).toEqual([false, false, true, true])
})

test('it says why the players do not share a core', async () => {
  const why = async (turns, pin) => (await interleave(playing(...turns).players, { pin })).unpinned
  expect([await why([1], false), await why([1, 1], false), await why([1, 1, 1], true)]).toEqual([
    undefined,
    expect.stringContaining('turned off'),
    expect.stringContaining('other threads'),
  ])
})

test('every second order of whole runs reverses the one before', () => {
  const next = balancedOrder([1, 2, 3])
  for (const _ of range(20)) expect(next().toReversed()).toEqual(next())
})
