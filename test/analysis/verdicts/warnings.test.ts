// What a comparison says beside its verdicts.
import { describe, expect, test } from 'vitest'
import { range, seeded } from '../../support/index.js'
import { judgeOne, replicate, side } from '../replicates.js'

const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern))

describe('a figure that does not gate', () => {
  test.each([
    ['mean', 1, {}, { period: 4 }, [/^x: its throughput fell from 1k\/s to 250\/s; --metric throughput/]],
    ['mean', 8, {}, { period: 1.3 }, [/throughput fell/]],
    ['mean', 8, { period: 2 }, {}, [/throughput rose/]],
    ['mean', 8, { ms: 40, period: 1 }, { ms: 40, period: 4 }, [/throughput fell/]],
    [
      'mean',
      8,
      { ms: 20, n: 42_000, period: 1 / 60 },
      { ms: 20, n: 10_500, period: 1 / 15 },
      [/throughput fell/],
    ],
    ['mean', 8, {}, { ms: 1.2, period: 4 }, [/throughput fell/]],
    ['mean', 1, {}, { ms: 2, period: 4 }, [/throughput fell/]],
    [
      'mean',
      1,
      { ops: 100 },
      { ops: 80 },
      [/operations an iteration fell from 100 to 80; --metric time-per-op/],
    ],
    ['mean', 8, { ops: 100 }, { ops: 0 }, [/operations an iteration fell from 100 to 0/]],
    ['p99', 8, {}, { period: 4 }, [/throughput fell/]],
    ['allocated', 8, { allocated: 1 }, { allocated: 1, ms: 2 }, [/throughput fell.*mean rose/]],
    ['p99', 1, { marks: { latency: undefined } }, { ms: 100 }, [/mean rose from 1.00 ms to 100 ms/]],
    // The verdict shows these.
    ['mean', 8, {}, { ms: 2 }, []],
    ['mean', 1, {}, { ms: 5 }, []],
    ['p99', 8, {}, { ms: 2 }, []],
    ['mean', 8, { period: 2 }, { ms: 2, period: 3 }, []],
    ['throughput', 8, {}, { period: 4 }, []],
    // These are too small, or may be noise.
    ['mean', 8, {}, { period: 1.05 }, []],
    ['mean', 1, {}, { period: 2 }, []],
    ['mean', 1, { n: 2 }, { n: 2, period: 30 }, []],
    ['mean', 1, { n: 1, ops: 1000 }, { n: 1, ops: 1400 }, []],
    ['mean', 8, { ms: 5, n: 1e5, period: 0.001 }, { ms: 5, n: 1e5, period: 0.005 }, []],
    ['mean', 8, { ops: 0 }, { ops: 100 }, []],
  ])('under %s, with %d a side, from %j to %j: %s', (metric, count, base, head, warnings) => {
    expect(judgeOne(side(base, count), side(head, count), metric).warnings).toEqual(matching(warnings))
  })

  test('identical code on a noisy machine is warned of at most once in 100', () => {
    const { normal } = seeded(2)
    const noisy = () => {
      const ms = Math.exp(0.2 * normal())
      return replicate({ ms, period: ms + Math.exp(0.3 * normal()), ops: 10 + normal() / 2 })
    }
    const warned = range(600).filter((i) => {
      const [base, head] = [0, 1].map(() => range(1 + (i % 10)).map(noisy))
      return judgeOne(base, head).warnings.length > 0
    })
    expect(warned.length).toBeLessThanOrEqual(6)
  })
})

describe('sides that were recorded in different ways', () => {
  const corrected = (expectedInterval) => ({ corrected: true, expectedInterval })

  test.each([
    [
      'p99',
      corrected(1e7),
      {},
      'inconclusive',
      [/interval of 10.0 ms in the base, and uncorrected in the head/],
    ],
    [
      'p99',
      corrected(1e7),
      corrected(2e7),
      'inconclusive',
      [/10.0 ms in the base, and .* 20.0 ms in the head/],
    ],
    ['p99', corrected(1e7), corrected(1e7), 'unchanged', []],
    ['mean', corrected(1e7), {}, 'unchanged', []],
    ['mean', {}, { batched: true }, 'unchanged', [/one by one in the base, and batched in the head/]],
    ['mean', { sampled: true }, {}, 'unchanged', [/sampled at random in the base/]],
    ['p50', {}, { trimmed: true }, 'unchanged', [/trimmed in the head/]],
    [
      'mean,p99',
      { workers: [8, 8] },
      { workers: [10, 10] },
      'unchanged',
      [/workers are 8 in the base, and 10/],
    ],
    ['mean', { workers: [1, 8] }, { workers: [1, 9] }, 'unchanged', []],
    ['mean', { workers: [1, 8] }, { workers: [1, 64] }, 'unchanged', [/up to 64 in the head/]],
    ['mean', { workers: [0, 0] }, { workers: [8, 8] }, 'unchanged', []],
    ['mean', { incomplete: true }, {}, 'unchanged', [/^x: the base is incomplete: \w/]],
  ])('under %s, %j against %j is %s', (metric, base, head, verdict, warnings) => {
    expect(judgeOne(side({ marks: base }), side({ marks: head }), metric)).toMatchObject({
      verdict,
      warnings: matching(warnings),
    })
  })

  test('so may the processes of one side be', () => {
    const mixed = [...side({}, 4), ...side({ marks: corrected(1e7) }, 4)]
    expect(judgeOne(mixed, mixed, 'p99')).toMatchObject({
      verdict: 'inconclusive',
      warnings: matching([/partly uncorrected, partly corrected/]),
    })
  })

  test('a side that was appended to across commits is pointed out', () => {
    const at = (commit) => side({ environment: { commit } }, 4)
    expect(judgeOne(at('a'), at('b')).warnings).toEqual([])
    expect(judgeOne(at('a'), [...at('a'), ...at('b')]).warnings).toEqual(
      matching([/the head has .* several commits/]),
    )
  })

  test('processes without operations hide no fall in the others', () => {
    const some = (ops) => [...side({ ops }, 7), ...side({ ops: 0 }, 1)]
    for (const sides of [
      [some(100), side({ ops: 10 })],
      [side({ ops: 100 }), some(10)],
    ]) {
      expect(judgeOne(...sides, 'throughput')).toMatchObject({
        verdict: 'slower',
        ratio: expect.closeTo(10, 1),
        warnings: expect.arrayContaining(matching([/without any are left out/])),
      })
      expect(judgeOne(...sides).warnings).toEqual(matching([/fell from 100 to 10/]))
    }
  })

  test('a short run has no tail to hold against that of a long one', () => {
    const sides = [side({ n: 50 }), side({ n: 5000 })]
    expect(judgeOne(...sides, 'p99').warnings).toEqual(matching([/50 iterations in the base and 5,000/]))
    expect(judgeOne(...sides, 'p50').warnings).toEqual([])
  })

  test('the throughput of a loop that only gives durations is in doubt', () => {
    const given = side({ ms: 5, period: 0.01 })
    expect(judgeOne(given, given, 'throughput').warnings).toEqual(matching([/setTime/]))
  })
})
