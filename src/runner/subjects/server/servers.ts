// The servers that are alive together in a round, and the load on them.
import { setTimeout as sleep } from 'node:timers/promises'
import type { HttpRequest } from '../../../config/requests.js'
import { sum } from '../../../statistics/descriptive.js'
import type { Context } from '../../context.js'
import type { Server } from '../../programs.js'
import { Seating } from '../../rounds/pinning.js'
import { type Generator, startGenerator } from './generator.js'
import { ServerProcess, type StartOptions } from './process.js'
import type { Visit, Visited } from './protocol.js'

/** A server that has dropped connections gets so many milliseconds to show that it has ended. */
const DYING_MS = 200

/** The warm-up goes through the requests so many times, since code that one request warmed is compiled anew for the next. */
const WARM_UP_PASSES = 3

/** The status with which a server says that it is not ready, how often it is asked, and for how long. */
const STARTING = { status: 503, pollMs: 50, mostMs: 10_000 }

type Startable = Pick<Server, 'side' | 'path' | 'prepare' | 'load' | 'connects'>

/** Starts the servers one after the other, calls `work`, and stops them whatever happens. */
export async function withServers<Result>(
  starts: { server: Startable; options: StartOptions }[],
  context: Context,
  work: (servers: Servers) => Promise<Result>,
): Promise<Result> {
  const generator = context.shared(startGenerator)
  const processes: ServerProcess[] = []
  try {
    // At once, two could race to set up one database.
    for (const { server, options } of starts)
      await processes[processes.push(new ServerProcess(server, context)) - 1].start(options)
    return await work(
      new Servers(
        processes,
        starts.map(({ server }) => server),
        generator,
      ),
    )
  } finally {
    await generator.release()
    await Promise.all(processes.map((each) => each.stop()))
  }
}

export class Servers {
  /** In the order in which they were given. */
  readonly processes: ServerProcess[]
  private readonly load: Server['load']
  private readonly usesOthers: boolean
  private readonly generator: Generator
  private seating: Seating | undefined
  /** By request, what each server did in its last visit. */
  private readonly latest: Map<string, Visited[]> = new Map()

  constructor(processes: ServerProcess[], servers: Startable[], generator: Generator) {
    this.processes = processes
    this.load = servers[0].load
    this.usesOthers = servers.some(({ connects }) => connects)
    this.generator = generator
  }

  /** Puts a request's load on all of them. It throws a `ScriptFailure` where one has ended, or gave no answer at all. */
  async visit(request: HttpRequest, length: Pick<Visit, 'ms'> & Partial<Visit>): Promise<Visited[]> {
    const { traffic, timeoutMs } = this.load
    const targets = this.processes.map(({ target }) => target)
    const all = await this.generator.visit({ targets, request, traffic, timeoutMs, ...length })
    for (const [i, server] of this.processes.entries()) {
      const { statuses, ends, firstError } = all[i]
      const answered = sum([...statuses.values()])
      await server.requireAlive(request.name, answered < ends.length ? DYING_MS : 0)
      if (answered > 0 || firstError === undefined || !('message' in firstError)) continue
      throw server.failure((error) => ({
        kind: 'no-answer',
        request: request.name,
        why: firstError.message,
        error,
      }))
    }
    this.latest.set(request.name, all)
    return all
  }

  /** Sends a request until no server answers that it is still starting, or they have had their time. */
  async ready(request: HttpRequest): Promise<void> {
    for (
      const end = performance.now() + STARTING.mostMs;
      performance.now() < end;
      await sleep(STARTING.pollMs)
    ) {
      const all = await this.sendOnce(request)
      if (!all.some(({ statuses }) => statuses.has(STARTING.status))) return
    }
  }

  sendOnce(request: HttpRequest): Promise<Visited[]> {
    return this.visit(request, { ms: this.load.timeoutMs, calls: 1, traffic: { clients: 1 } })
  }

  /** Sends all `requests`, for so many milliseconds a server. */
  async warmUp(requests: HttpRequest[], ms: number): Promise<void> {
    const each = ms / (WARM_UP_PASSES * requests.length)
    for (let pass = 0; pass < WARM_UP_PASSES && ms > 0; pass++)
      for (const request of requests) await this.visit(request, { ms: each })
  }

  /**
   * A visit in which the thread that serves the request in each server is on one core, and the generator on another.
   * `unpinned` is why they did not share a core.
   */
  async measure(
    request: HttpRequest,
    ms: number,
    pin: boolean,
  ): Promise<{ all: Visited[]; unpinned?: string }> {
    const { cores } = this.generator
    const used = this.latest.get(request.name)?.map((each) => each.used) ?? []
    const threads = used.map((each) => each?.thread ?? 0)
    this.seating ??= new Seating(pin, cores[0])
    await this.seating.seat(used.map((each, i) => ({ thread: threads[i], threaded: each && !each.thread })))
    const { unpinned } = this.seating
    const isSeated = unpinned === undefined && threads.length > 1 && cores.length > 1
    return {
      all: await this.visit(request, {
        ms,
        seats: isSeated ? { threads, cores, trades: this.usesOthers } : undefined,
      }),
      unpinned,
    }
  }
}
