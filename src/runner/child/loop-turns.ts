// The child's end of lockstep for a script that uses recorders itself.
import { performance } from 'node:perf_hooks'
import type { LoadStage, Pacer, Preemption } from '../../../recorders/core/pacer.js'
import type { LoadPlace, Quota, Report, TurnForLoad } from '../protocol.js'
import { childIds, stillAlive } from './background-activity.js'
import { receive, send } from './channel.js'
import { CpuProfiler, realNow } from './cpu-profiler.js'
import { LoadWindows } from './load-windows.js'
import { PausedClocks } from './paused-clocks.js'
import { lostWithin, threadTimes } from './thread-times.js'

/**
 * Makes the script wait between two iterations, or two windows of a load, whenever its turn is over. At `next`, the
 * script is ended.
 */
export class LoopTurns implements Pacer {
  private readonly clocks: PausedClocks = new PausedClocks()
  private readonly origin: number = performance.timeOrigin
  private readonly sums: Preemption = { timedMs: 0, lostMs: 0 }
  private readonly profiled: boolean
  private profiler: CpuProfiler | undefined
  private begun = false
  private quota: (Quota & { load?: TurnForLoad }) | undefined
  private place: LoadPlace = { borders: 0, calls: 0 }
  private driving = false
  private samples = 0
  /** The end of the last turn's last iteration. */
  private turnBegan: number = NaN
  /** The iterations in a row that belong to one turn and one test. `from` and `to` are on the recordings' clock. */
  private stretch = { calls: 0, ms: 0, from: NaN, to: NaN, began: 0, waited: 0 }

  constructor(profiled: boolean) {
    this.profiled = profiled
  }

  begin(): void {
    this.closeStretch()
    if (this.begun) return
    this.begun = true
    if (this.profiled) this.clocks.during(() => this.startProfiler())
    this.wait({ type: 'ready', threaded: stillAlive().workers > 0 })
  }

  iterated(count: number, endedAt: number, totalMs: number): void {
    const { stretch, quota } = this
    if (quota === undefined || this.driving) return
    if (this.profiler !== undefined) {
      if (Number.isNaN(endedAt)) return
      // The recorder may have written to its file since the iteration ended.
      const end = endedAt - this.origin + (realNow() - performance.now())
      this.profiler.timed(end - totalMs, end)
    }
    stretch.calls += count
    stretch.ms += totalMs
    stretch.from ||= endedAt - totalMs
    stretch.to = endedAt
    this.turnBegan ||= endedAt - totalMs
    if (++this.samples < quota.samples && endedAt - this.turnBegan < quota.ms) return
    this.turnBegan = endedAt
    this.wait({ type: 'iterated', samples: this.samples, place: this.place })
  }

  async drive(stage: LoadStage): Promise<void> {
    if (this.driving) return void (await stage.window({ calls: Infinity, ms: stage.leftMs() }))
    this.begin()
    this.driving = true
    const windows = new LoadWindows(stage)
    const borders = this.place.borders + 1
    const servers = childIds()
    try {
      this.waitAt({ borders, calls: 0, server: servers.length === 1 ? servers[0] : undefined })
      while (await this.takeWindow(stage, windows)) this.waitAt({ borders, calls: windows.calls })
    } finally {
      this.driving = false
    }
    const unbroken = stage.recorded && windows.unbroken
    // A test with timed milliseconds is stored as one that took turns. What a load loses to others is not known.
    if (stage.recorded && !unbroken) this.sums.timedMs += windows.ms
    this.turnBegan = NaN
    this.waitAt({ borders: borders + 1, calls: windows.calls, unbroken })
  }

  /** Takes a turn of a stage, and tells whether the stage goes on. */
  private async takeWindow(stage: LoadStage, windows: LoadWindows): Promise<boolean> {
    const { total, last } = this.quota?.load ?? {}
    // A closed loop ends with the other side's, after as many calls. A schedule is kept to its end.
    const all = last && 'rate' in stage.traffic ? Infinity : total
    const start = realNow()
    const { calls, ms } = await windows.take(all)
    if (stage.recorded && calls > 0) {
      this.profiler?.timed(start, realNow())
      this.profiler?.close({ calls, ms, at: this.origin + performance.now() - ms / 2 })
    }
    return !last && !windows.over
  }

  private waitAt(place: LoadPlace): void {
    this.place = { borders: place.borders, calls: place.calls }
    this.wait({ type: 'iterated', samples: 0, place })
  }

  preemption(): Preemption {
    this.closeStretch()
    return { ...this.sums }
  }

  private startProfiler(): void {
    this.profiler = new CpuProfiler()
    process.on('exit', () => {
      this.closeStretch()
      this.profiler?.deliver()
    })
  }

  private wait(report: Report): void {
    this.clocks.during(() => {
      this.closeStretch()
      send(report)
      const instruction = receive()
      this.quota = instruction.type === 'turn' ? instruction : undefined
      this.samples = 0
      this.openStretch()
    })
    if (this.quota === undefined) process.exit(0)
  }

  private closeStretch(): void {
    const { calls, ms, from, to, began, waited } = this.stretch
    this.openStretch()
    const lostMs = lostWithin(ms, this.stretch.began - began, this.stretch.waited - waited)
    this.sums.timedMs += ms
    this.sums.lostMs += lostMs
    if (calls > 0) this.profiler?.close({ calls, ms: ms - lostMs, at: (from + to) / 2 })
  }

  private openStretch(): void {
    const waited = threadTimes()?.waiting ?? 0
    this.stretch = { calls: 0, ms: 0, from: NaN, to: NaN, began: realNow(), waited }
  }
}
