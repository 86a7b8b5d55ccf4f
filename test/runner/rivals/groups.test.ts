import { expect, test } from 'vitest'
import { filterUnits, planUnits, shardsOf } from '../../../src/runner/plan.js'
import { emptyScript } from '../../../src/runner/programs.js'
import { groupsOf } from '../../../src/runner/rivals/groups.js'
import { castsOf } from '../../../src/runner/rounds/order.js'
import { planRivalTurns, sitsOut } from '../../../src/runner/subjects/task/turn-length.js'
import { range } from '../../support/index.js'

const side = { role: 'head' }
const script = (path, groups) => ({
  ...emptyScript({ side, path }),
  tasks: Object.keys(groups),
  groups: new Map(Object.entries(groups)),
})
const namesOf = (units) => units.map(({ name }) => name).join(' ')
function grouped(programs, filters = []) {
  const groups = groupsOf(filterUnits(planUnits(programs, false), filters), programs)
  return Object.fromEntries([...groups].map(([name, units]) => [name, namesOf(units)]))
}
const [one, two] = [{ id: '1' }, { id: '2' }]

test('each bench is a group, and one without a name has that of its script, whatever is filtered', () => {
  const programs = [script('s.js', { a: one, b: one, c: two, d: two, lone: { id: '3', name: 'x' } })]
  expect(grouped(programs)).toEqual({ 's.js': 'a b', 's.js #2': 'c d' })
  expect(grouped(programs, ['^[bcd]$'])).toEqual({ 's.js #2': 'c d' })
})

test('benches that hold one task each are one group', () => {
  expect(grouped([script('s.js', { a: one, b: two, c: undefined })])).toEqual({ 's.js': 'a b c' })
})

test('tasks are ranked for each argument, unless the argument is all that differs', () => {
  const [small, large] = ['n=1', 'n=9'].map((args) => ({ id: '1', name: 'g', args }))
  expect(grouped([script('s.js', { a1: small, a9: large, b1: small, b9: large })])).toEqual({
    'g (n=1)': 'a1 b1',
    'g (n=9)': 'a9 b9',
  })
  expect(grouped([script('s.js', { a1: small, a9: large })])).toEqual({ g: 'a1 a9' })
})

test('no group spans scripts, or takes in the commands', () => {
  const named = (name) => ({ id: '1', name })
  const programs = [
    script('s.js', { a: named('g'), b: named('g') }),
    script('t.js', { c: named('g'), d: named('g'), e: named('commands'), f: named('commands') }),
    ...['ls', 'pwd'].map((path) => ({ kind: 'command', side, path })),
  ]
  expect(grouped(programs)).toEqual({
    's.js > g': 'a b',
    't.js > g': 'c d',
    't.js > commands': 'e f',
    commands: 'ls pwd',
  })
})

test('a group stays in one shard', () => {
  const programs = [script('s.js', { a: one, b: one, c: two, d: two })]
  const units = planUnits(programs, false)
  expect(shardsOf(units, 3, groupsOf(units, programs).values()).map(namesOf)).toEqual(['a b', 'c d'])
})

test('a large group is alive in even parts', () => {
  const casts = castsOf(range(25).map(() => ({})))
  expect(casts.map(({ length }) => length)).toEqual([9, 8, 8])
  expect(casts.flat().sort((a, b) => a - b)).toEqual(range(25))
})

test.each([
  [
    [0.001, 1],
    [80_000, 80],
  ],
  [
    [0.001, 0.002, 20, 1000],
    [80_000, 40_000, 4, 1],
  ],
  [
    [50, 60],
    [8, 8],
  ],
])('rivals of %j ms make %j calls in a round', (times, expected) => {
  const plan = planRivalTurns(
    times.map((callMs) => ({ callMs, batch: 1 })),
    400,
  )
  const turnsOf = (i) => range(plan.turns).filter((turn) => !sitsOut(plan, i, plan.settling + turn)).length
  expect(plan.quotas.map(({ samples }, i) => samples * turnsOf(i))).toEqual(expected)
})
