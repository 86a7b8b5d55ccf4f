import { describe, expect, test } from 'vitest'
import { parseRequest } from '../../../src/config/requests.js'
import { overlaid, parseOptions } from '../../../src/config/settings.js'
import { summarize } from '../../../src/index.js'
import { configOf } from '../../../src/runner/config.js'
import { mergeTraces } from '../../../src/runner/discovery/trace.js'
import { cpuBetween } from '../../../src/runner/subjects/server/census.js'
import { Lockstep } from '../../../src/runner/subjects/server/lockstep.js'
import { queueGrows } from '../../../src/runner/subjects/server/remarks.js'
import { retentionOf } from '../../../src/runner/subjects/server/retention.js'
import { storeVisit } from '../../../src/runner/subjects/server/store.js'
import { tempDir } from '../../support/index.js'

describe('requests', () => {
  test.each([
    ['/cart?id=1', { name: 'GET /cart?id=1', method: 'GET', path: '/cart?id=1', headers: {} }],
    [' post  /orders ', { name: 'POST /orders', method: 'POST', path: '/orders' }],
    ['/bücher/50%25', { name: 'GET /bücher/50%25', path: '/b%C3%BCcher/50%25' }],
    [
      { path: '/a', body: [1] },
      { method: 'POST', body: '[1]', headers: { 'content-type': 'application/json' } },
    ],
    [
      { name: 'put', method: 'put', path: '/a', body: 'x', headers: { 'X-N': 1 } },
      { name: 'put', method: 'PUT', body: 'x', headers: { 'x-n': '1' } },
    ],
  ])('%j is read', (given, request) => expect(parseRequest(given)).toMatchObject([request]))

  test.each([
    ['cart', /starts with a slash/],
    ['http://localhost/cart', /starts with a slash/],
    ['/a b', /no spaces/],
    [['/a', 'GET /a'], /"GET \/a" already/],
    [{ path: '/a', header: {} }, /"header" is no key/],
    [{ path: '/a', headers: { 'Content-Length': 1 } }, /which the client sets/],
    [{ path: '/a', headers: { authorization: 'secret\nb: c' } }, /^(?!.*secret).*one line of text/],
  ])('%j is refused', (request, message) => expect(() => parseOptions({ request })).toThrow(message))

  test('flags replace the traffic and the subjects of the config file', () => {
    const configured = parseOptions({ server: 'a', request: '/x', rate: 5 })
    const serverOf = (given) => configOf(overlaid(parseOptions(given), configured), '.').server
    expect(serverOf({})).toMatchObject({ command: 'a', traffic: { rate: 5 } })
    expect(serverOf({ server: 'b', clients: 2 })).toMatchObject({
      command: 'b',
      requests: [{ path: '/x' }],
      traffic: { clients: 2 },
    })
    expect(serverOf({ files: 'bench.js' })).toBeUndefined()
    expect(() => serverOf({ rate: 1, clients: 1 })).toThrow('either "rate" or "clients"')
    expect(() => configOf(parseOptions({ request: '/' }), '.')).toThrow('a request needs a server')
  })
})

test('a visit is stored with the time of its own windows', async () => {
  // Two clients with answers of 2 ms each, for 100 ms. Every tenth is an error.
  const ends = Array.from({ length: 100 }, (_, i) => 2 * (1 + Math.floor(i / 2)))
  const visited = {
    ends,
    latencies: ends.map(() => 2),
    sizes: ends.map((_, i) => (i % 10 === 0 ? -1 : 7)),
    at: Date.UTC(2026, 0, 1),
    windows: [{}, {}],
    statuses: new Map([[200, 90]]),
    load: { kind: 'load', clients: 2 },
    used: { cpuNs: 50e6, peakBytes: 123 },
  }
  const [summary] = (await summarize(storeVisit(tempDir(), 'GET /', visited, {}, []))).benchmarks
  expect(summary).toMatchObject({
    iterations: 100,
    errors: 10,
    size: 630,
    cpuTime: 500_000,
    peakMemory: 123,
    latency: { mean: 2e6 },
  })
  expect(summary.throughput.iterations).toBeCloseTo(1000, 0)
})

test('CPU time is exact for living threads, and coarse only where others have ended', () => {
  const census = (threads, cpuMs, childrenCpuMs = 0) => ({
    threads: new Map(threads),
    processes: new Map([[1, { cpuMs, childrenCpuMs }]]),
  })
  const before = census([[1, 100e6]], 100)
  expect(
    cpuBetween(
      before,
      census(
        [
          [1, 133e6],
          [2, 4e6],
        ],
        140,
      ),
    ).ns,
  ).toBe(37e6)
  expect(
    cpuBetween(
      before,
      census(
        [
          [1, 133e6],
          [2, 4e6],
        ],
        140,
      ),
      [2],
    ).ns,
  ).toBe(33e6)
  expect(cpuBetween(before, census([[1, 105e6]], 100, 200)).ns).toBe(200e6)
})

test('a request keeps the least that its stretches do', () => {
  const kept = (...bytes) =>
    retentionOf(bytes.map((each) => ({ kind: 'retention', calls: 500, bytes: each })))?.bytes
  expect([kept(600_000, 500_000), kept(600_000, 2000), kept(-90_000), kept(NaN)]).toEqual([
    500_000,
    0,
    0,
    undefined,
  ])
})

test('a queue grows under overload, and not after a stall', () => {
  const ends = Array.from({ length: 1000 }, (_, i) => i + 1)
  const grows = (latencyAt) => queueGrows({ ends, latencies: ends.map(latencyAt) })
  expect(grows((at) => at / 10)).toBe(true)
  expect(grows((at) => (at > 700 ? 1000 - at : 1))).toBe(false)
  expect(grows(() => 200)).toBe(false)
})

describe('lockstep', () => {
  function lockstep(fields, connect = []) {
    const servers = [0, 1].map(() => ({
      kind: 'server',
      path: 'app',
      side: { tree: {} },
      trace: { ...mergeTraces([]), connect: new Set(connect) },
      ...fields,
    }))
    const notices = []
    return Object.assign(new Lockstep(servers, (notice) => notices.push(notice)), { notices })
  }
  const served = (ms) => new Map([['GET /', { latencies: [ms] }]])

  test('is given up for a server that works by itself', () => {
    expect(lockstep({})).toMatchObject({ way: 'turns', notices: [] })
    expect(lockstep({ restless: true })).toMatchObject({
      way: 'whole',
      notices: [expect.stringContaining('between requests')],
    })
  })

  test.each([
    [1.3, 'turns'],
    [5, 'whole'],
    [0.2, 'whole'],
  ])('with one database, a ratio of %d when each is alone leads to %s', (ratio, way) => {
    const own = lockstep({}, ['localhost:5432'])
    expect(own.way).toBe('trial')
    own.judgeTrial([served(1), served(ratio)])
    expect(own.way).toBe(way)
  })
})
