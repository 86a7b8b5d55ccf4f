import { stripVTControlCharacters } from 'node:util'
import { Distribution } from '../analysis/distribution.js'
import { type Environment, type Measurements, type Replicate, zeroTotals } from '../analysis/measurements.js'

/** What another tool reports of one benchmark in one process. Times are nanoseconds. */
export interface Figures extends Partial<Pick<Measurements, 'failure' | 'latency' | 'stated' | 'spans'>> {
  name: string
  iterations: number
  mean: number
  size?: number
  /** Bytes an iteration. */
  allocated?: number
  environment?: Environment
}

/** Reads one tool's text. It gives nothing where the text is not in its format. */
export type ForeignFormat = (
  text: string,
  file: string,
  warn: (message: string) => void,
) => Figures[] | undefined

export function toReplicate(
  { iterations, mean, size = 0, allocated, failure, latency, stated, spans = [], environment = {} }: Figures,
  process: string,
): Replicate {
  const dur = Math.round(mean * iterations)
  const measurements: Measurements = {
    totals: { ...zeroTotals(), n: iterations, ops: iterations, size: Math.round(size), dur, total: dur },
    failed: failure !== undefined,
    failure,
    incomplete: false,
    batched: false,
    corrected: false,
    workers: undefined,
    phases: new Map(),
    spans: spans.length > 0 ? spans : [[0, dur / 1e6]],
    latency,
    stated,
    rowDurations: new Distribution(),
    timelines: [],
  }
  return { process, environment, measurements, allocated }
}

export function linesOf(text: string): string[] {
  return stripVTControlCharacters(text)
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
}

export const NO_REPLICATES =
  'holds one process for each benchmark and no replicates, so only a large change gets a verdict'
