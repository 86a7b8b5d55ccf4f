// What a benchmark uses beside wall time. Each process gives one figure for each, which may well be 0, or the same as
// every other's.
import { NS_PER_MS } from '../runtime/duration.js'
import { median } from '../statistics/descriptive.js'
import type { Replicate } from './measurements.js'

export const RESOURCES = ['allocated', 'retained', 'cpuTime', 'peakMemory'] as const

/** Also the name of its metric. */
export type Resource = (typeof RESOURCES)[number]

export interface ResourceTraits {
  of(replicate: Replicate): number | undefined
  quantity: 'bytes' | 'time'
  /** What has it. A task's figures are counts, which are exact where they agree. A command's are measurements. */
  subject: 'task' | 'command'
  /** The steps in which the system gives it, where those are large enough to matter. */
  step?: number
  /** A change of fewer percent than this is not worth a mention. */
  leastPercent: number
}

export const TRAITS: Record<Resource, ResourceTraits> = {
  allocated: { of: ({ allocated }) => allocated, quantity: 'bytes', subject: 'task', leastPercent: 5 },
  retained: { of: ({ retained }) => retained, quantity: 'bytes', subject: 'task', leastPercent: 10 },
  cpuTime: {
    of: ({ usage }) => usage?.cpuTime,
    quantity: 'time',
    subject: 'command',
    step: 10 * NS_PER_MS,
    leastPercent: 10,
  },
  peakMemory: {
    of: ({ usage, sampledPeak }) => usage?.peakMemory ?? sampledPeak,
    quantity: 'bytes',
    subject: 'command',
    leastPercent: 10,
  },
}

export function isResource(kind: string): kind is Resource {
  return Object.hasOwn(TRAITS, kind)
}

/** The processes that have a figure. */
export function having(replicates: Replicate[], resource: Resource): Replicate[] {
  return replicates.filter((replicate) => TRAITS[resource].of(replicate) !== undefined)
}

/** The figures of the processes that have one. */
export function figuresOf(replicates: Replicate[], resource: Resource): number[] {
  return replicates.flatMap((replicate) => TRAITS[resource].of(replicate) ?? [])
}

/** The median over the processes. */
export function usedBy(replicates: Replicate[], resource: Resource): number | null {
  const values = figuresOf(replicates, resource)
  return values.length === 0 ? null : median(values)
}

/** In a ratio, less than a byte or a step counts as one, so that 0 can be compared. */
export function forRatio(figure: number | null | undefined, resource: Resource): number {
  return Math.max(TRAITS[resource].step ?? 1, figure ?? 0)
}
