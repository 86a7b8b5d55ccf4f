// What a page carries for its script. Both sides import these types, and nothing else of each other.

export type Unit = 'time' | 'rate' | 'bytes' | 'percent' | 'count'
export type Values = (number | null)[]

export interface Line {
  label: string
  values: Values
  /** Styles differ in more than colour. */
  style: 'main' | 'dashed' | 'faint' | 'dots' | 'crosses'
}

export interface Chart {
  title: string
  /** Milliseconds of recording, wall milliseconds, nines of a percentile, nanoseconds, or a place in `labels`. */
  xKind: 'elapsed' | 'date' | 'nines' | 'latency' | 'index'
  x: number[]
  labels?: string[]
  unit: Unit
  scale?: 'log' | 'tight'
  lines: Line[]
  /** Charts of one group zoom together, over this range. */
  group?: { id: string; range: [number, number] }
  /** Upright lines. */
  marks?: { x: number; label?: string }[]
}

/** The extremes of each slot. `high` is left out where it equals `low`. */
export interface Extremes {
  low: Values
  high?: Values
}

export interface Explorer {
  times: number[]
  /** A metric that never changes is a plain number. */
  metrics: [path: string, data: number | null | { values: Extremes; rates: Extremes }][]
}

export interface PageData {
  charts: Chart[]
  explorers: Explorer[]
}
