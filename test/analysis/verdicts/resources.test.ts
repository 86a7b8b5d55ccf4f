// Verdicts and findings on what a process used, and on what it gave.
import { describe, expect, test } from 'vitest'
import { buildHistory } from '../../../src/analysis/history/history.js'
import { parseMetrics } from '../../../src/analysis/metrics.js'
import { range } from '../../support/index.js'
import { judgeOne, replicate } from '../replicates.js'

/** Pairs of equal time, with these fields. */
const pairs = (fields) => fields.map((each, i) => replicate({ pair: `pair ${i}`, ...each }))
const six = (value) => range(6).map(() => value)
const retaining = (bytes) => pairs(bytes.map((retained) => ({ retained })))
const cpu = (times) => pairs(times.map((ms) => ({ usage: { cpuTime: ms * 1e6 } })))
const peaks = (sizes, reference?) =>
  pairs(sizes.map((mb, i) => ({ usage: { peakMemory: mb * 1e6 + 4096 * (i % 3) * mb, reference } })))

describe('retained', () => {
  test.each([
    [0, 0, 'unchanged', 1],
    [0, 48, 'slower', 48],
    [48, 0, 'faster', 1 / 48],
    [100, 110, 'slower', 1.1],
  ])('from %d to %d is %s', (before, after, verdict, ratio) => {
    expect(judgeOne(retaining(six(before)), retaining(six(after)), 'retained')).toMatchObject({
      verdict,
      ratio: expect.closeTo(ratio, 9),
      base: { value: before, retained: before },
      head: { value: after, retained: after },
      warnings: [],
    })
  })

  test.each([
    [
      0,
      244,
      [
        'x: it may leak: each call keeps 244 B alive, against 0 B in the base; --metric retained gates on that',
      ],
    ],
    [244, 250, []],
    [244, 0, []],
  ])('unasked, from %d to %d in one of six pairs warns with %j', (before, after, warnings) => {
    const sides = [before, after].map((bytes) => retaining([bytes, ...six(undefined)]))
    expect(judgeOne(...sides)).toMatchObject({ verdict: 'unchanged', warnings })
  })
})

describe("a command's usage", () => {
  test.each([
    [six(0), six(0), 'inconclusive'],
    [six(40), six(40), 'inconclusive'],
    [six(40), six(50), 'inconclusive'],
    [six(40), six(80), 'slower'],
    [six(0), six(300), 'slower'],
    [six(2000), six(2000), 'unchanged'],
  ])('cpuTime of %j ms against %j is %s', (base, head, verdict) => {
    const { verdict: found, reason } = judgeOne(cpu(base), cpu(head), 'cpuTime')
    expect(found).toBe(verdict)
    if (verdict === 'inconclusive') expect(reason).toContain('in steps of 10 ms')
  })

  test("peakMemory gates, whatever the machine's speed", () => {
    expect(judgeOne(peaks(six(50), 100), peaks(six(50), 200), 'peakMemory').verdict).toBe('unchanged')
    expect(judgeOne(peaks(six(50)), peaks(six(55)), 'peakMemory')).toMatchObject({
      verdict: 'slower',
      ratio: expect.closeTo(1.1, 9),
    })
  })

  test('a clear rise that does not gate is warned of, and one step of CPU time is none', () => {
    expect(judgeOne(peaks(six(50)), peaks(six(150))).warnings).toEqual([
      'x: its peakMemory rose from 50.2 MB to 151 MB; --metric peakMemory gates on that',
    ])
    expect(judgeOne(cpu(six(20)), cpu(six(60))).warnings).toEqual([
      'x: its cpuTime rose from 20.0 ms to 60.0 ms; --metric cpuTime gates on that',
    ])
    expect(judgeOne(cpu(six(20)), cpu(six(30))).warnings).toEqual([])
  })

  test('a benchmark without the figure is inconclusive, with the way to get it', () => {
    expect(judgeOne(cpu(six(20)), cpu(six(20)), 'peakMemory')).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringContaining('the base gives no peak memory: only "perfrec run" measures it'),
    })
  })

  test.each([
    [30, []],
    [60, [{ index: 4, ratio: 3 }]],
  ])('a history of cpuTime from 20 ms to %d has the shifts %j', (after, shifts) => {
    const runs = range(8).map((i) => ({
      run: { path: String(i), time: new Date(i) },
      values: new Map([['x', new Map([['cpuTime', { value: 1e6 * (i < 4 ? 20 : after) }]])]]),
    }))
    expect(buildHistory(runs, 'given', parseMetrics(['cpuTime'])).benchmarks[0].shifts).toMatchObject(shifts)
  })
})

describe('results', () => {
  const giving = (texts, more = {}) =>
    pairs(texts.map((text) => ({ result: { digest: text, excerpt: text }, ...more })))

  test.each([
    [['1', '1'], ['2', '2'], 1],
    [['1', '1'], ['1', '1'], 0],
    [['1'], ['2'], 0],
    [['1', '1', '3'], ['2', '2', '2'], 0],
  ])('%j against %j gives %d warnings', (base, head, count) => {
    expect(judgeOne(giving(base), giving(head)).warnings).toHaveLength(count)
  })

  test("a command's warning shows where the outputs part, on one line, and changes no verdict", () => {
    const sides = ['42', '0'].map((answer) =>
      giving(six(`${'-'.repeat(100)}\nanswer: ${answer}\n`), { usage: {} }),
    )
    expect(judgeOne(...sides)).toMatchObject({
      verdict: 'unchanged',
      warnings: [
        'x: it prints …-----------\\nanswer: 42 in the base, and …-----------\\nanswer: 0 in the head; check that the head is still right',
      ],
    })
  })
})
