// Puts one request's load on the servers that are alive, in alternating windows where there are several.
import { Driver, type Quota, type Window } from '../../../load/driver.js'
import { messageOf } from '../../../runtime/errors.js'
import { sum } from '../../../statistics/descriptive.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import { type Census, censusOf, cpuBetween, peakBytesOf, resetPeaks } from '../../subjects/server/census.js'
import type { Target, Used, Visit, Visited } from '../../subjects/server/protocol.js'
import type { Answer, Connections } from './http.js'

/** A window lasts about this long, and has enough requests for each client that its start and end matter little. */
const WINDOW = { ms: 10, callsPerClient: 8 }

/** One thread does a server's work where it has this share of the CPU time. */
const MOST_OF_WORK = 2 / 3

const FIRST_ERROR_STATUS = 400

export async function visit(
  given: Visit,
  connectionsOf: (target: Target) => Connections,
): Promise<Visited[]> {
  const { targets, traffic, ms, calls = Infinity } = given
  const guests = targets.map((target) => new Guest(target, connectionsOf(target), given))
  const isLoop = 'clients' in traffic
  const fewest = isLoop ? WINDOW.callsPerClient * traffic.clients : 1
  const leftMs = (): number => ms - sum(guests.map(({ ownMs }) => ownMs))
  let quota: Quota
  const more = (): boolean => {
    const leftCalls = calls - Math.max(...guests.map((guest) => guest.calls))
    const fitting =
      guests.length === 1 ? Infinity : Math.floor(WINDOW.ms / Math.max(...guests.map(({ callMs }) => callMs)))
    quota = { calls: Math.min(leftCalls, Math.max(fewest, fitting)), ms: leftMs() / guests.length }
    return leftCalls > 0 && quota.ms > 0
  }
  // Equal numbers of requests keep the servers' compilers, heaps and data in step.
  const players = guests.map(
    (guest): Player<Window, Visited> => ({
      turn: (_, lead) => guest.take(lead && isLoop ? { calls: lead.calls, ms } : quota),
      finish: async () => guest.finish(),
    }),
  )
  return (await interleave(players, { more })).results
}

/** One server's part of a visit. */
class Guest {
  calls = 0
  /** The last window's milliseconds for each request. */
  callMs: number = Infinity
  private readonly target: Target
  private readonly connections: Connections
  private readonly driver: Driver
  private readonly before: Census | undefined
  private readonly visited: Omit<Visited, 'load'>

  constructor(target: Target, connections: Connections, { request, traffic, timeoutMs }: Visit) {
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

  get ownMs(): number {
    return this.driver.now()
  }

  async take(quota: Quota): Promise<Window> {
    const from = systemMs()
    const window = await this.driver.window(quota)
    if (window.calls === 0) return window
    this.visited.windows.push({ calls: window.calls, from, to: systemMs() })
    this.calls += window.calls
    this.callMs = window.ms / window.calls
    this.connections.dropBusy()
    return window
  }

  finish(): Visited {
    return { ...this.visited, load: this.driver.note(), used: this.used() }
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
    const { ns, threads } = cpuBetween(this.before, after)
    const thread = [...threads].find(([, own]) => own > MOST_OF_WORK * ns)?.[0]
    return { cpuNs: ns, peakBytes: peakBytesOf(after), thread }
  }
}

function systemMs(): number {
  return Number(process.hrtime.bigint()) / 1e6
}
