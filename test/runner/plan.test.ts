import { expect, test } from 'vitest'
import { canCompare, planUnits, shardsOf } from '../../src/runner/plan.js'
import { emptyScript } from '../../src/runner/programs.js'

const SIDES = { base: { role: 'base' }, head: { role: 'head' } }
const script = (role, path, found) => ({ ...emptyScript({ side: SIDES[role], path }), ...found })
const both = (path, found) => ['head', 'base'].map((role) => script(role, path, found))
const storedAs = (units) => units.map(({ arms }) => arms[0].benchmarks)

test('a name that two scripts use is led by its script, for a task and for a recording alike', () => {
  const programs = [
    ...both('a.js', { tasks: ['x', 'own'] }),
    ...both('b.js', { recorded: { names: ['x', 'result'] } }),
    ...both('c.js', { recorded: { names: ['result', 'other'] } }),
  ]
  expect(storedAs(planUnits(programs, false))).toEqual([
    ['a.js > x'],
    ['own'],
    ['b.js > x', 'b.js > result'],
    ['c.js > result', 'other'],
  ])
})

test('a task whose name changes is left out', () => {
  expect(storedAs(planUnits(both('a.js', { tasks: ['at 1', 'x'], unstable: ['at 1'] }), false))).toEqual([
    ['x'],
  ])
})

test('shards share out the units by name, whatever their order', () => {
  const split = (tasks) =>
    shardsOf(planUnits(both('a.js', { tasks }), false), 2).map((units) => storedAs(units).flat().sort())
  expect([split(['a', 'b', 'c']), split(['c', 'a', 'b'])]).toEqual(Array(2).fill([['a', 'c'], ['b']]))
})

test('a unit can be compared where both sides have it, and the base does not throw', () => {
  const programs = [
    script('head', 'a.js', { tasks: ['kept', 'mended', 'new'] }),
    script('base', 'a.js', { tasks: ['kept', 'mended'], throwing: ['mended'] }),
  ]
  expect(planUnits(programs, false).map(canCompare)).toEqual([true, false, false])
})
