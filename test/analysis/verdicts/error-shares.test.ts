// Benchmarks whose errors did not rise, but are many.
import { expect, test } from 'vitest'
import { parseMetrics, requireKnown } from '../../../src/analysis/metrics.js'
import { findingsOfRun } from '../../../src/report/wording/judgement.js'
import { project } from '../../support/project.js'
import { judgeAll, judgeOne, replicate, side, untilSettled } from '../replicates.js'

test.each([
  [
    { errors: 1000 },
    { errors: 1000 },
    /100% of its iterations failed in the head \(8000 of 8000\), and 100%/,
  ],
  [{ errors: 890 }, { errors: 905 }, /90% .* and 89% in the base/],
  [{ errors: 1000, ops: 0 }, { errors: 1000, ops: 0, ms: 0.1 }, /100% of its iterations/],
  [{ errors: 9500, ops: 10 }, { errors: 9500, ops: 10 }, /95% of its operations/],
])('from %j to %j fails', (base, head, reason) => {
  expect(judgeOne(side(base), side(head))).toMatchObject({
    verdict: 'failed',
    reason: expect.stringMatching(reason),
  })
})

test.each([
  ['ignored exit codes', { errors: 1000, errorsIgnored: true }, []],
  ['one failed operation in each batch of 100', { errors: 1000, ops: 100 }, []],
  [
    'errors of operations that were not counted',
    { errors: 3000 },
    [expect.stringMatching(/24000 in 8000.*incOperations/)],
  ],
  ['a few errors', { errors: 20 }, []],
  [
    'a third',
    { errors: 333 },
    [expect.stringMatching(/^x: 33% of its iterations failed.*--limit 'errors<1%'/)],
  ],
])('%s on both sides pass', (_, options, warnings) => {
  expect(judgeOne(side(options), side(options))).toMatchObject({ verdict: 'unchanged', warnings })
})

test('one process that fails fast on each side only warns', () => {
  const processes = [...side({}), replicate({ n: 1e6, errors: 1e6 })]
  expect(judgeOne(processes, processes)).toMatchObject({
    verdict: 'unchanged',
    warnings: [expect.any(String)],
  })
})

test.each([
  [1000, 0],
  [1000, 600],
  [600, 0],
])('a head that goes from %d errors to %d is not slower for it', (before, after) => {
  expect(judgeOne(side({ errors: before }), side({ errors: after, ms: 5 }))).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringContaining(`in the base, ${before / 10}% of its iterations failed`),
  })
})

test('it is settled by one pair', () => {
  const { worst, pairs } = untilSettled(() => [{ errors: 1000 }, { errors: 1000 }], { most: 9 })
  expect([worst.verdict, pairs]).toEqual(['failed', 1])
})

test('an error path passes once it is report-only, as its reason advises', () => {
  const sides = { x: [side({ errors: 1000 }), side({ errors: 1000 })] }
  expect(judgeAll(sides).comparison).toMatchObject({
    passed: false,
    benchmarks: [{ reason: expect.stringContaining('reportOnly') }],
  })
  expect(judgeAll(sides, { reportOnly: ['x'] }).comparison.passed).toBe(true)
})

test('a summary warns where nearly all failed', () => {
  const benchmarks = [900, 899, 3000].map((errors) => ({ name: `${errors}`, replicates: side({ errors }) }))
  benchmarks.push({ name: 'threw', replicates: side({ n: 0, errors: 1, marks: { failed: true } }) })
  expect(findingsOfRun({ benchmarks, findings: [] })).toMatchObject([
    { code: 'nearly-all-errors', benchmark: '900' },
    { code: 'errors-outnumber', benchmark: '3000' },
  ])
})

test('so does a run without a baseline, which then fails unless the benchmark is report-only', () => {
  const { spawn } = project({
    'load.js': `import { createFileWriter, createRawRecorder } from 'perfrec'
      const file = createFileWriter('api.ftdc')
      const recorder = createRawRecorder(file)
      recorder.incError(1)
      recorder.endIteration(2)
      recorder.endTest()
      file.close()`,
  })
  const statusWith = (...flags) => spawn(['load.js', '--processes', '1', '--overwrite', ...flags]).status
  expect([statusWith(), statusWith('--report-only', 'api')]).toEqual([1, 0])
})

test('errors are no metric, unless a tool reports such a unit', () => {
  expect(() => requireKnown(parseMetrics(['errors']), [])).toThrow("--limit 'errors<1%'")
  expect(() => requireKnown(parseMetrics(['errors']), ['errors'])).not.toThrow()
})
