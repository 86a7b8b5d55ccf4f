// What mitata times of each kind of function.

import { performance } from 'node:perf_hooks'
import { isAsyncFunction } from '../batching.js'
import type { Handover, Meter, Subject } from '../host.js'
import { ownSource } from '../own-source.js'
import type { Steps } from '../steps.js'

export type UserFunction = (...args: unknown[]) => unknown

export interface Arguments {
  /** Whether the function is called as it is, whatever its kind. */
  plain?: boolean
  args?: Record<string, unknown>
  concurrency?: number
  warmup_samples?: number
  min_samples?: number
  max_samples?: number
  /** Nanoseconds. */
  min_cpu_time?: number
}

/** What a generator may yield in place of a function. Its numbered methods compute the parameters of a call. */
interface Described {
  [parameter: number]: () => unknown
  bench?: UserFunction
  /** It returns its own nanoseconds. */
  manual?: UserFunction
  concurrency?: number
}

type Take = Parameters<Handover>[0]

const MORE: IteratorResult<undefined> = { done: false, value: undefined }
const DONE: IteratorResult<undefined> = { done: true, value: undefined }

export function handoverOf(fn: UserFunction, options: Arguments): Handover {
  if (options.plain) return (take) => take({ fn })
  const state = { get: (name: string): unknown => options.args?.[name] }
  if (/Generator/.test(fn.constructor.name))
    return (take) => fromGenerator(fn(state) as Generator, options, take)
  if (fn.length > 0) return (take) => fromLoop(fn, state, take)
  return (take) => take({ fn: together(fn, options.concurrency) })
}

/** The code before `yield` sets up, and the code after it tears down. */
function* fromGenerator(generator: Generator, { args, concurrency }: Arguments, take: Take): Steps {
  const { value } = (yield generator.next()) as IteratorResult<Described & UserFunction>
  const fn = typeof value === 'function' && value.length === 0 ? value : (value?.bench ?? value?.manual)
  if (typeof fn !== 'function') throw new TypeError('expected benchmarkable yield from generator')
  const makers = Array.from({ length: fn.length }, (_, i) => value[i])
  if (makers.some((make) => typeof make !== 'function'))
    throw new TypeError('expected function for benchmark parameter')
  const width = concurrency ?? value.concurrency ?? (args?.concurrency as number | undefined) ?? 1
  if (value.manual) yield* take(manual(fn, makers))
  else yield* take(makers.length > 0 ? computed(fn, makers, width) : { fn: together(fn, width) })
  if (!((yield generator.next()) as IteratorResult<unknown>).done)
    throw new TypeError('expected generator to yield once')
}

/** With a concurrency, an iteration is so many calls at once. */
function together(fn: UserFunction, width: number = 1): UserFunction {
  if (width <= 1) return fn
  return () => {
    const results = Array.from({ length: width }, () => fn())
    return results[0] instanceof Promise ? Promise.all(results) : results
  }
}

/** For each parameter, its values for so many calls. */
function* parameters(makers: (() => unknown)[], calls: number): Steps<unknown[][]> {
  const columns = makers.map((): unknown[] => [])
  for (let call = 0; call < calls; call++) {
    for (const [i, make] of makers.entries()) {
      const value = make()
      columns[i].push(value instanceof Promise ? yield value : value)
    }
  }
  return columns
}

/** Each call gets parameters of its own, which are made before the clock starts. */
function computed(fn: UserFunction, makers: (() => unknown)[], width: number): Subject {
  const calls = Array.from(
    { length: width },
    (_, call) => `fn(${makers.map((_, i) => `p${i}[i + ${call}]`).join(', ')})`,
  ).join(', ')
  const kept: { result: unknown } = { result: undefined }
  // A loop of the task's own, as in `compileLoop`. It goes on asynchronously from the first promise.
  const loop = new Function(
    'fn',
    'kept',
    `${ownSource('')}    const awaited = async (from, end, ${makers.map((_, i) => `p${i}`)}) => {
      await ${width > 1 ? 'Promise.all(kept.result)' : 'kept.result'}
      for (let i = from; i < end; i += ${width}) kept.result = await ${width > 1 ? `Promise.all([${calls}])` : calls}
    }
    return (end, columns) => {
      const ${makers.map((_, i) => `p${i} = columns[${i}]`)}
      let i = 0
      kept.result = ${width > 1 ? `[${calls}]` : calls}
      if (kept.result${width > 1 ? '[0]' : ''} instanceof Promise) return awaited(${width}, end, ${makers.map((_, i) => `p${i}`)})
      for (i = ${width}; i < end; i += ${width}) kept.result = (${calls})
    }`,
  )(fn, kept) as (end: number, columns: unknown[][]) => Promise<void> | undefined
  let waits = false
  const meteredAsync = async (count: number, columns: unknown[][], meter: Meter): Promise<void> => {
    // Once this promise is awaited, which allocates too.
    await undefined
    meter.open()
    await loop(count * width, columns)
    meter.close(count, count + 1, kept.result)
  }
  const metered = (count: number, columns: unknown[][], meter: Meter): Promise<void> | undefined => {
    if (waits) return meteredAsync(count, columns, meter)
    meter.open()
    const pending = loop(count * width, columns)
    meter.close(count, 0, kept.result)
    return pending
  }
  return {
    get waits(): boolean {
      return waits
    },
    *time(count: number, meter?: Meter): Steps<number> {
      const columns = yield* parameters(makers, count * width)
      const start = performance.now()
      const pending = (meter ? metered(count, columns, meter) : loop(count * width, columns))?.then(() =>
        performance.now(),
      )
      waits = pending !== undefined
      return (pending ? ((yield pending) as number) : performance.now()) - start
    },
  }
}

function manual(fn: UserFunction, makers: (() => unknown)[]): Subject {
  let values: unknown[] = []
  const make = async (): Promise<void> => {
    values = []
    for (const maker of makers) values.push(await maker())
  }
  return { beforeEach: make, fn: () => fn(...values), durationOf: (ns) => Number(ns) / 1e6 }
}

/**
 * The function has the loop: `for (const _ of state) work()`. So the host's steps are driven from within the
 * iterator, which lets the body run for as many calls as each of them asks for.
 */
function* fromLoop(fn: UserFunction, state: object, take: Take): Steps {
  let left = 0
  let start = 0
  let done = false
  let metered: { meter: Meter; calls: number; awaits: number } | undefined
  const steps = take({
    waits: isAsyncFunction(fn),
    *time(calls: number, meter?: Meter): Steps<number> {
      left = calls
      const stretch = meter && { meter, calls, awaits: 0 }
      metered = stretch
      // This runs before the stretch ends only if the loop awaits.
      if (stretch)
        void Promise.resolve().then(() => {
          stretch.awaits = calls
        })
      return (yield) as number
    },
  })
  const resume = (): IteratorResult<undefined> => {
    metered?.meter.close(metered.calls, metered.awaits)
    metered = undefined
    const elapsed = performance.now() - start
    while (left === 0 && !done) done = steps.next(elapsed).done === true
    if (done) return DONE
    left--
    start = performance.now()
    open()
    return MORE
  }
  const open = (): void => metered?.meter.open()
  const iterator = {
    next(): IteratorResult<undefined> {
      if (left === 0) return resume()
      left--
      return MORE
    },
  }
  yield fn({
    ...state,
    ...iterator,
    [Symbol.iterator]: () => iterator,
    [Symbol.asyncIterator]: () => iterator,
  })
  if (!done) throw new TypeError('expected the function to loop over its argument, to the end')
}
