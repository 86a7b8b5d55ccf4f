// On a shared machine each core's speed can halve for seconds. This follows it while a command runs.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { Worker } from 'node:worker_threads'
import { allowedCores } from '../../../runtime/cores.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import { packagePath } from '../../../runtime/package-path.js'
import { sum } from '../../../statistics/descriptive.js'
import type { GaugeMemory } from '../../child/gauge-thread.js'
import type { Context } from '../../context.js'
import { pinTo } from '../../rounds/pinning.js'

/** It takes a thread for each core, and a machine with more is seldom shared core by core. */
const MOST_CORES = 8

/** A command may move to another core, so where it is is looked up this often, in milliseconds. */
const WINDOW_MS = 30

/** Of one core, since the gauge was started. */
interface Reading {
  busyTicks: number
  samples: number
  /** The sum of the samples, each in pieces of reference work a millisecond. */
  speeds: number
}

/** Gives the work's result, and where the gauge is `wanted` and can be had, its reference time. */
export async function gauged<Result>(
  wanted: boolean,
  context: Context,
  work: () => Promise<Result>,
): Promise<[Result, reference: number | undefined]> {
  const gauge = wanted ? await context.shared(startGauge) : undefined
  return gauge ? gauge.during(work) : [await work(), undefined]
}

function startGauge(context: Context): Promise<SpeedGauge | undefined> {
  const gauge = SpeedGauge.start()
  context.onEnd(async () => (await gauge)?.stop())
  return gauge
}

export class SpeedGauge {
  private readonly active: Int32Array = new Int32Array(new SharedArrayBuffer(4))
  private readonly sums: Map<number, Float64Array> = new Map()
  private readonly workers: Worker[] = []

  /** There is none where threads cannot be pinned. */
  static async start(): Promise<SpeedGauge | undefined> {
    const cores = allowedCores()
    if (cores.length === 0 || cores.length > MOST_CORES) return undefined
    const gauge = new SpeedGauge()
    try {
      await Promise.all(cores.map((core) => gauge.addCore(core)))
      return gauge
    } catch {
      await gauge.stop()
      return undefined
    }
  }

  /** Gives the work's result, and the nanoseconds that the reference work took on the cores that were busy. */
  async during<Result>(work: () => Promise<Result>): Promise<[Result, number | undefined]> {
    let last = this.read()
    const total = { ticks: 0, speed: 0 }
    const closeWindow = (): void => {
      last = this.read().map((now, i) => {
        const [ticks, samples] = [now.busyTicks - last[i].busyTicks, now.samples - last[i].samples]
        if (samples === 0) return last[i]
        total.ticks += ticks
        total.speed += (ticks * (now.speeds - last[i].speeds)) / samples
        return now
      })
    }
    const timer = setInterval(closeWindow, WINDOW_MS)
    this.setActive(1)
    try {
      const result = await work()
      closeWindow()
      return [result, total.ticks > 0 ? (NS_PER_MS * total.ticks) / total.speed : undefined]
    } finally {
      clearInterval(timer)
      this.setActive(0)
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()))
  }

  private async addCore(core: number): Promise<void> {
    const workerData: GaugeMemory = { active: this.active, sums: new Float64Array(new SharedArrayBuffer(16)) }
    const worker = new Worker(packagePath('dist/src/runner/child/gauge-thread.js'), {
      workerData,
      execArgv: [],
    })
    this.workers.push(worker)
    this.sums.set(core, workerData.sums)
    const [thread] = await once(worker, 'message')
    await pinTo(String(core), thread)
  }

  private setActive(value: 0 | 1): void {
    Atomics.store(this.active, 0, value)
    Atomics.notify(this.active, 0)
  }

  private read(): Reading[] {
    const text = readFileSync('/proc/stat', 'latin1')
    return [...this.sums].map(([core, [samples, speeds]]) => {
      const [, ...ticks] = new RegExp(`^cpu${core} (\\d+) (\\d+) (\\d+)`, 'm').exec(text) ?? []
      return { busyTicks: sum(ticks.map(Number)), samples, speeds }
    })
  }
}
