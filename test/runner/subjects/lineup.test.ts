import { expect, test } from 'vitest'
import { defaultShareMs } from '../../../src/runner/measure-units.js'
import { lineupOf, taskTeams } from '../../../src/runner/subjects/task/lineup.js'

/** Each letter is a task. */
function unitsOf(base, head, chosen) {
  const programs = Object.entries({ base, head }).map(([role, tasks]) => ({
    side: { role },
    tasks: [...tasks],
    unstable: [],
    needs: {},
  }))
  return [...chosen].map((task) => ({
    name: task,
    arms: programs
      .filter(({ tasks }) => tasks.includes(task))
      .map((program) => ({ kind: 'task', program, task })),
  }))
}

/** Each team's lineup, with the tasks that are only called in brackets. */
function lineups(base, head, chosen) {
  return taskTeams(unitsOf(base, head, chosen)).map((team) =>
    lineupOf(team)
      .map(({ tasks, unit }) => (unit ? tasks[0] : `(${tasks[0]})`))
      .join(''),
  )
}

test.each([
  ['all tasks', 'abc', 'abc', 'abc', ['abc']],
  ['a filter', 'abcd', 'abcd', 'c', ['(a)(b)c']],
  ['a task that one side has', 'axc', 'ayc', 'acy', ['ac', 'y']],
  ['a task that has moved', 'abcd', 'dabc', 'abcd', ['abc', 'd']],
  ['a chosen task that has moved among others', 'abcd', 'adbc', 'd', ['(a)d']],
])('the lineups with %s', (_, base, head, chosen, expected) => {
  expect(lineups(base, head, chosen)).toEqual(expected)
})

test('the default budget counts the earlier tasks that a filter leaves out, where they run', () => {
  const share = (chosen, flags = {}) => defaultShareMs(unitsOf('abcd', 'abcd', chosen), flags)
  expect(share('c')).toBe(3 * share('a'))
  expect(share('abc')).toBe(3 * share('a'))
  expect(share('c', { isolate: true })).toBe(share('a'))
  expect(share('c', { cold: true })).toBe(share('a'))
})
