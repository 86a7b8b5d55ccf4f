import { InputError } from '../ftdc/input-error.js'
import { ALLOCATED } from './allocations.js'
import { latencyAt, type Measurements, meanLatency } from './measurements.js'
import { matcher } from './patterns.js'
import { OPTIONAL_FAILURES, type Verdict } from './verdict.js'

export interface GateOptions {
  /** The change in percent past which a significant difference is `slower` or `faster`. The default is 2. */
  threshold?: number
  /** Thresholds by benchmark name, where `*` stands for any text. The name itself wins, then the last match. */
  thresholds?: Record<string, number>
  /** What gates: `'mean'` (the default), a percentile such as `'p50'` or `'p99.9'`, or `'allocated'`. */
  metric?: string
  /** Verdicts that fail the comparison, as `slower` and `failed` do. */
  failOn?: (typeof OPTIONAL_FAILURES)[number][]
  /** Benchmarks that keep their verdict and never fail the comparison. `*` stands for any text. */
  reportOnly?: string[]
}

const DEFAULT_THRESHOLD = 2

/** The options of a comparison, checked. */
export class Gate {
  readonly metric: string
  private readonly percent: number | undefined
  private readonly threshold: number
  private readonly thresholds: [string, number][]
  private readonly failing: Verdict[]
  private readonly reportOnly: string[]

  constructor(options: GateOptions) {
    const { threshold = DEFAULT_THRESHOLD, thresholds = {}, metric = 'mean' } = options
    const [failOn, reportOnly] = [[options.failOn ?? []].flat(), [options.reportOnly ?? []].flat()]
    const unknown = failOn.find((verdict) => !OPTIONAL_FAILURES.includes(verdict))
    if (unknown !== undefined)
      throw new InputError(`failOn cannot be "${unknown}"; use ${OPTIONAL_FAILURES.join(', ')}`)
    this.failing = ['slower', 'failed', ...failOn]
    this.reportOnly = reportOnly
    this.threshold = threshold
    this.thresholds = Object.entries(thresholds)
    for (const value of [threshold, ...Object.values(thresholds)]) {
      if (!(Number.isFinite(value) && value >= 0)) {
        throw new InputError(`the threshold ${JSON.stringify(value)} is not a percentage of 0 or more`)
      }
    }
    this.metric = metric
    this.percent = metric === 'mean' || metric === ALLOCATED ? undefined : parsePercentile(metric)
  }

  thresholdOf(name: string): number {
    const found =
      this.thresholds.find(([key]) => key === name) ?? this.thresholds.findLast(([key]) => matcher(key)(name))
    return found?.[1] ?? this.threshold
  }

  /** Whether this verdict of this benchmark fails the comparison. */
  fails(name: string, verdict: Verdict): boolean {
    return this.failing.includes(verdict) && !this.isExcused(name, verdict)
  }

  /** Whether it would, were the benchmark not report-only. */
  isExcused(name: string, verdict: Verdict): boolean {
    return this.failing.includes(verdict) && this.reportOnly.some((pattern) => matcher(pattern)(name))
  }

  /** A warning for each pattern that fits none of these names. */
  unusedPatterns(names: string[]): string[] {
    const unused = (patterns: string[], ending: string): string[] =>
      patterns
        .filter((pattern) => !names.some(matcher(pattern)))
        .map((pattern) => `no benchmark is named "${pattern}", so ${ending}`)
    return [
      ...unused(
        this.thresholds.map(([key]) => key),
        'its threshold is unused',
      ),
      ...unused(this.reportOnly, 'it makes none report-only'),
    ]
  }

  /** The nanoseconds, for a metric of time. */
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
    `the metric "${metric}" is unknown; use mean, allocated, or a percentile such as p50, p99 or p99.9`,
  )
}
