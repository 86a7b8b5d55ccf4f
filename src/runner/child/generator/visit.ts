// Puts one request's load on the servers that are alive, in alternating windows where there are several.
import { Driver, type Quota, type Window } from '../../../load/driver.js'
import { messageOf } from '../../../runtime/errors.js'
import { sum } from '../../../statistics/descriptive.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import { type Census, censusOf, cpuBetween, peakBytesOf, resetPeaks } from '../../subjects/server/census.js'
import type { Target, Used, Visit, Visited } from '../../subjects/server/protocol.js'
import { LoadWindows } from '../load-windows.js'
import type { Answer, Connections } from './http.js'
import { takeSeats } from './trade.js'

/** One thread does a server's work where it runs so many times as long as any other. */
const LEAD = 2

/** The milliseconds of a window. A burst of a neighbour or a compiler then spans several of each side. */
const WINDOW_MS = 4

/** After so many windows of each server, the cores are traded. */
const CYCLES_ON_A_CORE = 4

const FIRST_ERROR_STATUS = 400

export async function visit(
  given: Visit,
  connectionsOf: (target: Target) => Connections,
): Promise<Visited[]> {
  const { targets, traffic, ms, seats } = given
  const guests = targets.map((target) => new Guest(target, connectionsOf(target), given))
  if (guests.length === 1) {
    await guests[0].take({ calls: Infinity, ms })
    return [guests[0].finish(false)]
  }
  if (seats && !seats.trades) await takeSeats(seats, false)
  const all = guests.map(
    (guest) =>
      new LoadWindows(
        { traffic, leftMs: () => guest.leftMs, window: (quota) => guest.take(quota) },
        WINDOW_MS,
      ),
  )
  // Equal numbers of requests keep the servers' compilers, heaps and data in step.
  const players = all.map(
    (windows): Player<number> => ({
      async turn(cycle, total): Promise<number> {
        if (seats?.trades && total === undefined && cycle % CYCLES_ON_A_CORE === 0)
          await takeSeats(seats, (cycle / CYCLES_ON_A_CORE) % 2 === 1)
        await windows.take(total)
        return windows.calls
      },
    }),
  )
  await interleave(players, { more: () => all.every(({ over }) => !over) })
  if (seats?.trades) await takeSeats(seats, false)
  return guests.map((guest, i) => guest.finish(all[i].unbroken))
}

/** One server's part of a visit. */
class Guest {
  private readonly most: Quota
  private readonly target: Target
  private readonly connections: Connections
  private readonly driver: Driver
  private readonly before: Census | undefined
  private readonly visited: Omit<Visited, 'load' | 'unbroken'>

  constructor(
    target: Target,
    connections: Connections,
    { request, traffic, timeoutMs, ms, calls = Infinity }: Visit,
  ) {
    this.most = { ms, calls }
    this.target = target
    this.connections = connections
    this.visited = { ends: [], latencies: [], sizes: [], windows: [], statuses: new Map(), at: Date.now() }
    this.driver = new Driver(connections.sender(request), {
      traffic,
      timeoutMs,
      onEnd: (latencyMs, failure, answer) => this.keep(latencyMs, failure, answer as Answer),
    })
    this.before = censusOf(target.group)
    if (this.before !== undefined) resetPeaks(this.before)
  }

  get leftMs(): number {
    return this.leftCalls > 0 ? this.most.ms - this.driver.now() : 0
  }

  private get leftCalls(): number {
    return this.most.calls - this.visited.ends.length
  }

  async take({ calls, ms }: Quota): Promise<Window> {
    const from = systemMs()
    const window = await this.driver.window({ calls: Math.min(calls, this.leftCalls), ms })
    if (window.calls === 0) return window
    this.visited.windows.push({ calls: window.calls, from, to: systemMs() })
    this.connections.dropBusy()
    return window
  }

  finish(unbroken: boolean): Visited {
    return { ...this.visited, unbroken, load: this.driver.note(), used: this.used() }
  }

  private keep(latencyMs: number, failure: { cause: unknown } | undefined, answer: Answer): void {
    const { visited } = this
    const isError = failure !== undefined || answer.status >= FIRST_ERROR_STATUS
    visited.ends.push(this.driver.now())
    visited.latencies.push(latencyMs)
    visited.sizes.push(isError ? -1 : answer.bytes)
    if (failure === undefined)
      visited.statuses.set(answer.status, (visited.statuses.get(answer.status) ?? 0) + 1)
    if (isError)
      visited.firstError ??= failure ? { message: messageOf(failure.cause) } : { status: answer.status }
  }

  /** It includes what the server did between its windows, such as its timers and collections. */
  private used(): Used | undefined {
    const after = this.before && censusOf(this.target.group)
    if (this.before === undefined || after === undefined) return undefined
    const { ns, threads } = cpuBetween(this.before, after, this.target.helpers)
    const [first, second] = [...threads].sort((a, b) => b[1] - a[1])
    // Threads that have ended count as one more.
    const endedNs = ns - sum([...threads.values()])
    const thread = first?.[1] > LEAD * Math.max(second?.[1] ?? 0, endedNs) ? first[0] : undefined
    return { cpuNs: ns, peakBytes: peakBytesOf(this.before, after), thread }
  }
}

function systemMs(): number {
  return Number(process.hrtime.bigint()) / 1e6
}
