// Other ways to take and keep the same million measurements.
import { createHistogram } from 'node:perf_hooks'
import { serialize } from 'bson'
import { build } from 'hdr-histogram-js'
import { measure } from 'mitata'
import { Bench } from 'tinybench'
import type { Case } from './cases.js'
import { DURATIONS, ITERATIONS } from './workload.js'

const nothing = (): void => {}
const FEW = ITERATIONS / 10

export const OTHERS: Case[] = [
  {
    name: "tinybench's loop, with its statistics",
    units: ITERATIONS,
    run(): string {
      new Bench({ time: 0, iterations: ITERATIONS, warmup: false }).add('x', nothing).runSync()
      return 'keeps every sample in memory'
    },
  },
  {
    name: "mitata's loop, with its statistics",
    units: ITERATIONS,
    async run(): Promise<string> {
      const options = {
        min_samples: ITERATIONS,
        max_samples: ITERATIONS,
        min_cpu_time: 0,
        batch_threshold: -1,
        warmup_threshold: -1,
        gc: false,
      }
      return `keeps ${(await measure(nothing, options)).samples.length} samples in memory`
    },
  },
  {
    name: 'hdr-histogram-js, dur and total',
    units: ITERATIONS,
    run(): string {
      const [dur, total] = [0, 1].map(() => build({ numberOfSignificantValueDigits: 5 }))
      for (let i = 0; i < ITERATIONS; i++) {
        const start = performance.now()
        dur.recordValue(Math.round(DURATIONS[i] * 1e6))
        total.recordValue(Math.round((performance.now() - start) * 1e6))
      }
      return 'stores nothing'
    },
  },
  {
    name: 'createHistogram, dur and total',
    units: ITERATIONS,
    run(): string {
      const [dur, total] = [0, 1].map(() => createHistogram({ figures: 5, highest: 60e9 }))
      for (let i = 0; i < ITERATIONS; i++) {
        const start = performance.now()
        dur.record(Math.round(DURATIONS[i] * 1e6))
        total.record(1 + Math.round((performance.now() - start) * 1e6))
      }
      return 'stores nothing'
    },
  },
  {
    name: 'bson.serialize of each point',
    units: FEW,
    run(): string {
      let bytes = 0
      for (let i = 0; i < FEW; i++) {
        const start = performance.now()
        const timers = {
          dur: BigInt(Math.round(DURATIONS[i] * 1e6)),
          total: BigInt(Math.round((performance.now() - start) * 1e6)),
        }
        const counters = { n: 1n, ops: 1n, size: 1024n, errors: 0n }
        bytes += serialize({
          ts: new Date(),
          id: 0n,
          counters,
          timers,
          gauges: { state: 0n, workers: 0n, failed: false },
        }).length
      }
      return `${bytes / FEW} bytes an iteration, not written`
    },
  },
]
