import { expect, test } from 'vitest'
import { checkLimits } from '../../src/analysis/limits/check.js'
import { holds, parseLimit } from '../../src/analysis/limits/limit.js'
import { Limits } from '../../src/analysis/limits/limits.js'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { overlaid, parseOptions } from '../../src/config/settings.js'
import { thrownBy } from '../support/index.js'

test.each([
  ['p99<50ms', 50e6],
  [' p99.9 <= 1.1 ms ', 1_100_000],
  ['median<250µs', 250e3],
  ['min≤250us', 250e3],
  ['max<2min', 120e9],
  ['time-per-op<1e3ns', 1000],
  ['ns/op<40', 40],
  ['sec/op<.5', 5e8],
  ['cpuTime<1.5s', 1.5e9],
  ['peakMemory<300MB', 3e8],
  ['peakMemory<1GiB', 2 ** 30],
  ['allocated<2 kB', 2000],
  ['retained<=0', 0],
  ['B/op<64', 64],
  ['allocs/op<=0', 0],
  ['MB/s>1.5k', 1500],
  ['throughput>500/s', 500],
  ['throughput>=1.2k ops/s', 1200],
  ['throughput>1,200/min', 20],
  ['throughput>10MB/s', 1e7],
  ['errors<0.5%', 0.5],
  ['errors<5', 5],
  ['errors<=0', 0],
])('%s has the bound %d', (text, bound) => {
  expect(parseLimit(text)).toMatchObject({ text: text.replaceAll(' ', '').replace('≤', '<='), bound })
})

test.each([
  ['p99', 'p99<50ms'],
  ['throughput', 'throughput>500/s'],
  ['', 'p99<50ms'],
  ['p99<20', 'p99<20ms'],
  ['p99<20MB', 'p99<20ms'],
  ['p99<20m', 'p99<20ms'],
  ['p99>2s', 'p99<2s'],
  ['p99=20ms', 'p99<=20ms'],
  ['p99=<20ms', 'p99<=20ms'],
  ['p99<1,5ms', 'p99<50ms'],
  ['p99<1,500ms', 'p99<50ms'],
  ['fast enough', 'p99<50ms'],
  ['p99<-1ms', 'p99<50ms'],
  ['p99<1e999ms', 'p99<50ms'],
  ['P90<5ms', 'p90<5ms'],
  ['p101<5ms', 'p99<50ms'],
  ['20ms>p99', 'p99<50ms'],
  ['latency<5ms', 'p99<50ms'],
  ['p99<5ms,errors<1%', 'p99<50ms'],
  ['throughput<70/s', 'throughput>70/s'],
  ['throughput>70', 'throughput>70/s'],
  ['peak-memory<1GB', 'peakMemory<1GB'],
  ['peakMemory<1gb', 'peakMemory<1GB'],
  ['errors<0', 'errors<=0'],
  ['errors=0', 'errors<=0'],
  ['errors<0.02', 'errors<2%'],
  ['errors>1%', 'errors<1%'],
])('"%s" is refused, and %s is advised and works', (text, advice) => {
  expect(/'([^' ]+)'/.exec(thrownBy(() => parseLimit(text)).message)[1]).toBe(advice)
  expect(parseLimit(advice).text).toBe(advice)
})

test('a value on the bound holds only with =', () => {
  const at = (text) => [4, 5, 6].map((value) => Number(holds(parseLimit(text), value))).join('')
  expect(['errors<5', 'errors<=5', 'throughput>5/s', 'throughput>=5/s'].map(at)).toEqual([
    '100',
    '110',
    '001',
    '011',
  ])
})

test('on each metric the name itself wins, then the last match, then the general limit', () => {
  const limits = new Limits({
    limit: ['median<1ms', 'errors<1%', 'errors<9'],
    limits: { 'a b': 'p50<4ms', 'a *': ['p50<2ms', 'errors<=0'], '* c': 'p50<3ms' },
  })
  expect(
    ['x', 'a a', 'a b', 'a c'].map((name) =>
      limits
        .of(name)
        .map(({ text }) => text)
        .sort(),
    ),
  ).toEqual([
    ['errors<1%', 'errors<9', 'median<1ms'],
    ['errors<=0', 'p50<2ms'],
    ['errors<=0', 'p50<4ms'],
    ['errors<=0', 'p50<3ms'],
  ])
})

test("a given limit replaces the config file's on its metric, and an empty list all", () => {
  const configured = parseOptions({ limit: ['p99<1ms', 'errors<1%'], limits: { a: 'max<1s' } })
  expect(overlaid(parseOptions({ limit: 'p99<2ms', limits: { b: 'max<2s' } }), configured)).toMatchObject({
    limit: ['errors<1%', 'p99<2ms'],
    limits: { a: ['max<1s'], b: ['max<2s'] },
  })
  expect(overlaid(parseOptions({ limit: [] }), configured).limit).toBeUndefined()
})

test.each([
  [{ limits: ['p99<1ms'] }, 'for every benchmark, give "limit"'],
  [{ limits: { a: 'p99<1' } }, `for "a" in "limits": "limit" cannot be "p99<1"`],
  [{ limit: { p99: 5 } }, '"limit" cannot be {"p99":5}'],
])('the setting %j is refused', (options, message) => {
  expect(() => parseOptions(options)).toThrow(message)
})

test.each([
  ['p99<20ms', 'p99<20ms'],
  ['mean,p99=20ms', 'p99<20ms'],
  ['throughput=70/s', 'throughput>70/s'],
])('the metric %s points to --limit', (metric, limit) => {
  expect(() => new Gate({ metric })).toThrow(`pass --limit '${limit}'`)
})

test('what was not measured leaves its limits unchecked', () => {
  const findings = [
    { code: 'no-benchmark', benchmark: null, message: '', unmeasured: 'a.js' },
    { code: 'unstable-name', benchmark: 'other', message: '', unmeasured: 'other' },
  ]
  const checks = checkLimits({ benchmarks: [], findings }, new Gate({ limits: { 'oth*': 'mean<1s' } }))
  expect(checks).toMatchObject(['a.js', 'other'].map((name) => ({ name, obstacle: { code: 'unmeasured' } })))
})
