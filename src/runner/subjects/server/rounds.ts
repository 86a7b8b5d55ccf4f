// The rounds of a server's requests. Each starts a fresh server for each side, warms it with all the requests, and
// measures those that are still open.
import { cpSync, mkdtempSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import type { Needs } from '../../../analysis/verdicts/metric-comparison.js'
import type { HttpRequest } from '../../../config/requests.js'
import type { RetentionNote } from '../../../points/notes.js'
import { uniqueId } from '../../../runtime/ids.js'
import type { ServerArm, Unit } from '../../arms.js'
import type { Context } from '../../context.js'
import type { Server } from '../../programs.js'
import { balancedOrder, shuffled } from '../../rounds/order.js'
import { noticeUnpinned } from '../../rounds/pinning.js'
import { discard } from '../../scratch.js'
import { ScriptFailure } from '../../script-failure.js'
import { processFields } from '../../store.js'
import type { NextRound, Part, RoundSettings, Rounds } from '../kind.js'
import { Lockstep } from './lockstep.js'
import type { Visited } from './protocol.js'
import { Remarks } from './remarks.js'
import { weighRequests } from './retention.js'
import { withServers } from './servers.js'
import { storeVisit } from './store.js'

/** By default, the milliseconds of warm-up for all the servers that are alive together. */
export const WARM_UP_MS = 1400

/**
 * Servers that are alive together are measured for so many `times` a task's time for each request. A comparison gains
 * more from further pairs than from over `ms` a request, and `requests` times that lets a round meet what comes every
 * two seconds.
 */
const LENGTH = { times: 2.5, ms: 1000, requests: 3 }

/** The most milliseconds of one visit, whose latencies are held in memory. */
const LONGEST_VISIT_MS = 20_000

/** The first so many rounds look for memory that requests keep. */
const WEIGHED_ROUNDS = 3

/** One side's part of a round. */
interface Start {
  server: Server
  /** A temporary folder for its health. */
  folder: string
  /** By request. */
  served: Map<string, Visited>
  retained: Map<string, RetentionNote | undefined>
}

export class ServerRounds implements Rounds<ServerArm> {
  private readonly requests: HttpRequest[]
  private readonly settings: RoundSettings
  private readonly context: Context
  private readonly nextOrder: () => Server[]
  private readonly lockstep: Lockstep
  private readonly remarks: Remarks
  private number = 0

  constructor(team: Unit<ServerArm>[], settings: RoundSettings, context: Context) {
    const servers = team[0].arms.map(({ program }) => program)
    this.requests = team.map(({ arms }) => arms[0].request)
    this.settings = settings
    this.context = context
    this.nextOrder = balancedOrder(servers)
    this.lockstep = new Lockstep(servers, context.onNotice)
    this.remarks = context.shared(Remarks.of)
  }

  next(_: Unit<ServerArm>, { pairs }: Needs): NextRound<ServerArm> {
    return { key: 'round', sharing: 'nothing', needed: pairs, run: (units) => this.run(units) }
  }

  private async run(units: Unit<ServerArm>[]): Promise<Map<Unit<ServerArm>, Part>> {
    const began = performance.now()
    const requests = shuffled(units.map(({ arms }) => arms[0].request))
    const starts = this.nextOrder().map((server): Start => {
      return {
        server,
        folder: mkdtempSync(join(this.context.scratch, 'health-')),
        served: new Map(),
        retained: new Map(),
      }
    })
    const { way } = this.lockstep
    try {
      for (const cast of way === 'turns' ? [starts] : starts.map((start) => [start]))
        await this.serve(cast, requests, way === 'trial')
      if (way === 'trial') {
        this.lockstep.judgeTrial(starts.map(({ served }) => served))
        return new Map()
      }
      this.number++
      const parts = this.store(units, starts)
      const ms = (performance.now() - began) / units.length
      return new Map(units.map((unit, i) => [unit, { stored: parts[i], ms }]))
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error
      if (this.number === 0 && this.lockstep.mayMend(error)) return new Map()
      this.keepHealth(starts.filter(({ server }) => server.side === error.side))
      const told = new ScriptFailure(error.side, error.failure, '')
      return new Map(units.map((unit, i) => [unit, { error: i === 0 ? error : told }]))
    } finally {
      for (const { folder } of starts) discard(folder)
    }
  }

  /** Measures the servers of a `cast` while they are alive together. A `brief` one only shows what is plain. */
  private serve(cast: Start[], requests: HttpRequest[], brief: boolean): Promise<void> {
    const { warmupMs, longestWarmupMs, longestMs, cold, pin } = this.settings
    const scale = brief ? 1 / 4 : 1
    const allowedMs = LENGTH.times * longestMs
    const pairedMs = Math.min(allowedMs, LENGTH.ms)
    const eachMs = cast[0].server.side.compared ? pairedMs : allowedMs
    const totalMs = scale * Math.max(LENGTH.requests * pairedMs, this.requests.length * eachMs)
    const ms = Math.min(LONGEST_VISIT_MS, totalMs / cast.length / requests.length)
    const starts = cast.map(({ server, folder }) => ({
      server,
      options: { health: { folder, name: server.path, git: server.side.git } },
    }))
    return withServers(starts, this.context, async (servers) => {
      await servers.ready(this.requests[0])
      if (!cold)
        await servers.warmUp(
          this.requests,
          warmupMs ?? scale * Math.min(WARM_UP_MS / cast.length, longestWarmupMs),
        )
      for (const request of requests) {
        const { all, unpinned } = await servers.measure(request, ms, pin)
        noticeUnpinned(request.name, unpinned, this.context)
        for (const [i, { server, served }] of cast.entries()) {
          served.set(request.name, all[i])
          this.remarks.consider(request.name, server.side, all[i])
        }
      }
      if (brief || (this.number >= WEIGHED_ROUNDS && !this.gatesOnRetention)) return
      const weighed = await weighRequests(servers, requests, this.context.timeoutMs)
      for (const [i, notes] of weighed.entries())
        for (const [side, retention] of notes.entries()) cast[side].retained.set(requests[i].name, retention)
    })
  }

  private get gatesOnRetention(): boolean {
    return this.settings.gate.metrics.some(({ kind }) => kind === 'retained')
  }

  private store(units: Unit<ServerArm>[], starts: Start[]): { side: Server['side']; path: string }[][] {
    const pair = starts.length > 1 ? uniqueId() : undefined
    const fields = starts.map(({ server }) => ({ ...processFields(server.side), pair }))
    this.keepHealth(starts)
    return units.map(({ name }) =>
      starts.map(({ server: { side }, served, retained }, i) => {
        const [visited, retention] = [served.get(name) as Visited, retained.get(name)]
        const notes = retention ? [retention] : []
        return { side, path: storeVisit(this.settings.folderOf(side), name, visited, fields[i], notes) }
      }),
    )
  }

  private keepHealth(starts: Start[]): void {
    for (const { server, folder } of starts)
      for (const name of readdirSync(folder).filter((each) => !each.endsWith('.lock')))
        cpSync(join(folder, name), join(this.settings.folderOf(server.side), name))
  }
}
