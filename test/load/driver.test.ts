import { expect, onTestFinished, test, vi } from 'vitest'
import { Driver } from '../../src/load/driver.js'
import { range } from '../support/index.js'
import { virtualTime } from '../support/virtual-time.js'

function driving(traffic, call, options = {}) {
  const time = virtualTime()
  const ends = []
  const onEnd = (ms, failure) => ends.push(failure ? [ms, failure.cause] : ms)
  const { timing } = time
  const driver = new Driver((flight) => call(time, flight), {
    traffic,
    timeoutMs: 1000,
    onEnd,
    timing,
    ...options,
  })
  return { time, driver, ends, window: (calls, ms = Infinity) => time.run(driver.window({ calls, ms })) }
}

test('clients make the calls of a window, and the clock stands still between windows', async () => {
  const { time, driver, window } = driving({ clients: 3 }, ({ sleep }) => sleep(10))
  expect(await window(7)).toEqual({ calls: 7, ms: 30, drainMs: 10 })
  time.clock.advance(500)
  expect(await window(Infinity, 15)).toMatchObject({ calls: 6, ms: 20 })
  expect([driver.now(), driver.note()]).toEqual([50, { kind: 'load', clients: 3 }])
})

test('a window at a rate goes on to an idle moment, and the next takes up the schedule', async () => {
  const starts = []
  const lengths = [1, 25, 1, 1, 1, 1]
  const { time, driver, window, ends } = driving({ rate: 100 }, ({ sleep }) =>
    sleep(lengths[starts.push(driver.now()) - 1]),
  )
  expect(await window(2)).toMatchObject({ calls: 4, ms: 35 })
  time.clock.advance(500)
  expect(await window(0)).toMatchObject({ calls: 0, ms: 0 })
  expect(await window(2)).toMatchObject({ calls: 2, ms: 16 })
  expect(starts).toEqual([0, 10, 20, 30, 40, 50])
  expect(ends).toEqual([1, 1, 1, 25, 1, 1])
})

test('a call that waits for a place counts from when it was due', async () => {
  const { driver, window, ends } = driving({ rate: 100 }, ({ sleep }) => sleep(20), { maxInFlight: 1 })
  await window(Infinity, 1000)
  // Call i is due at 10i and starts at 20i, until 250 ms after the window.
  expect(ends).toEqual(range(63).map((i) => 20 + 10 * i))
  expect(driver.note()).toEqual({ kind: 'load', rate: 100, due: 100, late: 62, held: 62, unsent: 37 })
})

test('a hung call times out, is told so, and is not counted again', async () => {
  const signals = []
  const { time, window, ends } = driving({ clients: 1 }, async ({ sleep }, { signal }) => {
    if (signals.push(signal) > 1) return sleep(600)
    await sleep(1500)
    throw new Error('too late')
  })
  await window(3)
  expect(ends).toEqual([[1000, expect.objectContaining({ name: 'TimeoutError' })], 600, 600])
  expect([time.clock.time, ...signals.map(({ aborted }) => aborted)]).toEqual([2200, true, false, false])
})

test('an error in reporting a call ends the window', async () => {
  const onEnd = () => {
    throw new Error('full')
  }
  await expect(driving({ clients: 2 }, ({ sleep }) => sleep(1), { onEnd }).window(9)).rejects.toThrow('full')
})

const AT_ONCE = {
  returns: () => 1,
  resolves: async () => 1,
  throws: () => {
    throw 'no'
  },
}

test.each(
  Object.keys(AT_ONCE).flatMap((name) => [
    [name, { clients: 2 }],
    [name, { rate: 1e9 }],
  ]),
)('a call that %s at once lets timers run, with %o', async (name, traffic) => {
  const driver = new Driver(AT_ONCE[name], {
    traffic,
    timeoutMs: 1000,
    onEnd() {},
    signal: AbortSignal.timeout(20),
  })
  expect((await driver.window({ calls: Infinity, ms: Infinity })).calls).toBeGreaterThan(0)
})

test("a test framework's fake timers do not stop the schedule", async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const driver = new Driver(() => {}, { traffic: { rate: 200 }, timeoutMs: 1000, onEnd() {} })
  expect((await driver.window({ calls: 4, ms: Infinity })).calls).toBeGreaterThanOrEqual(4)
})
