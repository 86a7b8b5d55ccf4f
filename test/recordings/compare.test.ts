import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare, createFileWriter, createRawRecorder } from '../../src/index.js'
import { fixture, range, record, recordRun, tempDir } from '../support/index.js'

const near = (center, count = 8) => range(count).map((i) => center * (1 + (i - count / 2) / 1000))
const run = (benchmarks, options?) => recordRun(tempDir(), benchmarks, options)
const verdicts = ({ benchmarks }) =>
  Object.fromEntries(benchmarks.map(({ name, verdict }) => [name, verdict]))

test('each verdict, worst first', async () => {
  const noisy = [1, 1.3, 0.8, 1.1, 0.9, 1.2, 0.7, 1.05]
  const base = run({ same: near(1), slow: near(1), fast: near(1), noisy, gone: near(1), slight: near(1) })
  const head = run({
    same: near(1),
    slow: near(1.1),
    fast: near(0.9),
    noisy,
    fresh: near(1),
    slight: near(1.015),
  })
  const comparison = await compare(base, head)
  expect(Object.entries(verdicts(comparison))).toEqual([
    ['slow', 'slower'],
    ['noisy', 'inconclusive'],
    ['fast', 'faster'],
    ['slight', 'unchanged'],
    ['same', 'unchanged'],
    ['fresh', 'added'],
    ['gone', 'removed'],
  ])
  expect(comparison.passed).toBe(false)
  expect(comparison.benchmarks[0].ratio).toBeCloseTo(1.1, 4)
  expect(comparison.benchmarks[1].reason).toMatch(/settle/)
})

test.each([
  [1.8, 'inconclusive'],
  [1 / 1.8, 'inconclusive'],
  [3, 'slower'],
  [1 / 3, 'faster'],
])('one process a side, %d apart, is %s', async (ratio, verdict) => {
  const [result] = (await compare(run({ x: [1] }), run({ x: [ratio] }))).benchmarks
  expect(result).toMatchObject({
    verdict,
    ratio: expect.closeTo(ratio, 4),
    reason: expect.stringContaining('one process a side'),
  })
})

test('many files from one process are one replicate', async () => {
  const comparison = await compare(
    run({ x: near(1) }, { process: 'a' }),
    run({ x: near(1.5) }, { process: 'b' }),
  )
  expect(comparison.benchmarks).toMatchObject([{ verdict: 'inconclusive', head: { processes: 1 } }])
})

test('thresholds apply overall and by name, and an unused one is pointed out', async () => {
  const side = (center) => run({ 'disk read': near(center), 'disk write': near(center), cpu: near(center) })
  const warnings = []
  const thresholds = { 'disk write': 5, 'disk *': 30, typo: 1 }
  const comparison = await compare(side(1), side(1.2), {
    threshold: 10,
    thresholds,
    onWarning: (text) => warnings.push(text),
  })
  expect(verdicts(comparison)).toEqual({ 'disk read': 'unchanged', 'disk write': 'slower', cpu: 'slower' })
  expect(warnings).toEqual([expect.stringContaining('"typo"')])
})

test('a percentile can gate', async () => {
  const side = (tail) => record(join(tempDir(), 'x.ftdc'), [...range(97).map(() => 1), tail, tail, tail])
  const [base, head] = [side(2), side(10)]
  expect((await compare(base, head, { metric: 'p99' })).benchmarks).toMatchObject([
    { verdict: 'slower', ratio: expect.closeTo(5) },
  ])
  expect((await compare(base, head, { metric: 'p50' })).benchmarks[0].ratio).toBe(1)
  await expect(compare(base, head, { metric: 'p101' })).rejects.toThrow(/metric "p101"/)
})

test.each([
  ['a failure', () => {}, (recorder) => recorder.setFailed(true), 'failed'],
  ['a first error', () => {}, (recorder) => recorder.incError(1), 'failed'],
  ['far more errors', (recorder) => recorder.incError(2), (recorder) => recorder.incError(15), 'failed'],
  [
    'about as many errors',
    (recorder) => recorder.incError(10),
    (recorder) => recorder.incError(12),
    'inconclusive',
  ],
  ['a failure that was mended', (recorder) => recorder.setFailed(true), () => {}, 'inconclusive'],
])('%s', async (_, inBase, inHead, verdict) => {
  const comparison = await compare(run({ x: [1] }, { before: inBase }), run({ x: [1] }, { before: inHead }))
  expect([comparison.benchmarks[0].verdict, comparison.passed]).toEqual([verdict, verdict !== 'failed'])
})

test('a benchmark that never reached an iteration has failed', async () => {
  const head = run({ x: [1] })
  createFileWriter(join(head, 'y.ftdc')).close()
  expect(verdicts(await compare(run({ x: [1], y: [1] }), head)).y).toBe('failed')
})

test('nothing to compare is an error', async () => {
  const [base, head] = [run({ x: [1] }), run({ y: [4] })]
  await expect(compare(base, head)).rejects.toThrow(/no benchmark in common.*"x".*"y"/)
  expect(verdicts(await compare(base, head, { ignoreNames: true }))).toEqual({ y: 'slower' })
  const sampled = fixture('go/go-sampling-5.ftdc')
  await expect(compare(sampled, sampled, { metric: 'p99' })).rejects.toThrow(/gives no p99/)
})

test('a recording that never ended cannot pass', async () => {
  const head = tempDir()
  const file = createFileWriter(join(head, 'x.ftdc'))
  createRawRecorder(file).endIteration(1)
  file.close()
  const whole = run({ x: [1] })
  expect((await compare(whole, head)).benchmarks).toMatchObject([
    { verdict: 'failed', head: { incomplete: true } },
  ])
  expect((await compare(head, whole)).passed).toBe(true)
})
