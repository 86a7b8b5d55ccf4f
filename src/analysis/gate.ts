import { InputError } from '../ftdc/input-error.js'
import { latencyAt, type Measurements, meanLatency } from './measurements.js'
import { matcher } from './patterns.js'

export interface GateOptions {
  /** The change in percent past which a significant difference is `slower` or `faster`. The default is 2. */
  threshold?: number
  /** Thresholds by benchmark name, where `*` stands for any text. The name itself wins, then the last match. */
  thresholds?: Record<string, number>
  /** What gates: `'mean'` (the default), or a percentile such as `'p50'`, `'p99'` or `'p99.9'`. */
  metric?: string
}

const DEFAULT_THRESHOLD = 2

/** The options of a comparison, checked. */
export class Gate {
  readonly metric: string
  private readonly percent: number | undefined
  private readonly threshold: number
  private readonly thresholds: [string, number][]

  constructor({ threshold = DEFAULT_THRESHOLD, thresholds = {}, metric = 'mean' }: GateOptions) {
    this.threshold = threshold
    this.thresholds = Object.entries(thresholds)
    for (const value of [threshold, ...Object.values(thresholds)]) {
      if (!(Number.isFinite(value) && value >= 0)) {
        throw new InputError(`the threshold ${JSON.stringify(value)} is not a percentage of 0 or more`)
      }
    }
    this.metric = metric
    this.percent = metric === 'mean' ? undefined : parsePercentile(metric)
  }

  thresholdOf(name: string): number {
    const found =
      this.thresholds.find(([key]) => key === name) ?? this.thresholds.findLast(([key]) => matcher(key)(name))
    return found?.[1] ?? this.threshold
  }

  /** The patterns of `thresholds` that fit none of these names. */
  unusedThresholds(names: string[]): string[] {
    return this.thresholds.map(([key]) => key).filter((key) => !names.some(matcher(key)))
  }

  read(measurements: Measurements): number | null {
    return this.percent === undefined ? meanLatency(measurements) : latencyAt(measurements, this.percent)
  }
}

function parsePercentile(metric: string): number {
  if (metric === 'median') return 50
  // `p999` is how summaries spell the 99.9th.
  const percent = Number(/^p(\d+(?:\.\d+)?)$/.exec(metric)?.[1].replace(/^99(\d+)$/, '99.$1'))
  if (percent <= 100) return percent
  throw new InputError(
    `the metric "${metric}" is unknown; use mean, or a percentile such as p50, p99 or p99.9`,
  )
}
