import { performance } from 'node:perf_hooks'
import type { Pacer } from '../../../recorders/core/pacer.js'
import type { Quota } from '../protocol.js'
import { receive, send } from './channel.js'
import { PausedClocks } from './paused-clocks.js'
import { CpuProfiler, realNow } from './profiler.js'
import { threadTimes } from './thread-times.js'

/** Profiles the iterations of a script that uses recorders itself, in turns. At `next`, the script is ended. */
export class ProfiledLoop implements Pacer {
  private readonly clocks: PausedClocks = new PausedClocks()
  private readonly origin: number = performance.timeOrigin
  private profiler: CpuProfiler | undefined
  private quota: Quota | undefined
  private turn = { samples: 0, began: 0 }
  private stretch = { calls: 0, ms: 0, from: NaN, to: NaN, began: 0, waited: 0 }

  begin(): void {
    this.closeStretch()
    if (this.profiler !== undefined) return
    this.clocks.during(() => {
      this.profiler = new CpuProfiler()
    })
    process.on('exit', () => {
      this.closeStretch()
      this.profiler?.deliver()
    })
    this.wait(() => send({ type: 'ready' }))
  }

  iterated(count: number, endedAt: number, totalMs: number): void {
    const { stretch, turn, quota } = this
    if (quota === undefined || Number.isNaN(endedAt)) return
    // The recorder may have written to its file since the iteration ended.
    const end = endedAt - this.origin + (realNow() - performance.now())
    this.profiler?.timed(end - totalMs, end)
    stretch.calls += count
    stretch.ms += totalMs
    stretch.from ||= endedAt - totalMs
    stretch.to = endedAt
    if (++turn.samples < quota.samples && end - turn.began < quota.ms) return
    this.wait(() => {
      this.closeStretch()
      send({ type: 'iterated', samples: turn.samples })
    })
  }

  preemption(): undefined {}

  private wait(report: () => void): void {
    this.clocks.during(() => {
      report()
      const command = receive()
      this.quota = command.type === 'turn' ? command : undefined
      this.openStretch()
      this.turn = { samples: 0, began: realNow() }
    })
    if (this.quota === undefined) process.exit(0)
  }

  private closeStretch(): void {
    const { calls, ms, from, to, began, waited } = this.stretch
    this.openStretch()
    // The wait may have fallen between the iterations, so only what cannot have is taken off them.
    const lostMs = Math.max(0, this.stretch.waited - waited - (this.stretch.began - began - ms))
    if (calls > 0) this.profiler?.close({ calls, ms: lostMs < ms ? ms - lostMs : ms, at: (from + to) / 2 })
  }

  private openStretch(): void {
    const waited = threadTimes()?.waiting ?? 0
    this.stretch = { calls: 0, ms: 0, from: NaN, to: NaN, began: realNow(), waited }
  }
}
