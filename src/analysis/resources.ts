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
  /** The steps in which the system gives it for a command, where those are large enough to matter. */
  step?: number
  /** A change of fewer percent than this is not worth a mention. */
  leastPercent: number
}

export const TRAITS: Record<Resource, ResourceTraits> = {
  allocated: { of: ({ allocated }) => allocated, quantity: 'bytes', subject: 'task', leastPercent: 5 },
  retained: { of: ({ retained }) => retained, quantity: 'bytes', subject: 'task', leastPercent: 10 },
  cpuTime: {
    of: ({ usage, server }) => (usage ?? server)?.cpuTime,
    quantity: 'time',
    subject: 'command',
    step: 10 * NS_PER_MS,
    leastPercent: 10,
  },
  peakMemory: {
    of: ({ usage, server, sampledPeak }) => (usage ?? server)?.peakMemory ?? sampledPeak,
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

/** The step of these figures, or of medians of such. A server's are means of many requests, and lie between the steps. */
export function stepOf(figures: number[], resource: Resource): number | undefined {
  const { step } = TRAITS[resource]
  return step !== undefined && figures.every((figure) => figure % (step / 2) === 0) ? step : undefined
}

/** In a ratio, less than a byte or a `step` counts as one, so that 0 can be compared. */
export function forRatio(figure: number | null | undefined, step = 1): number {
  return Math.max(step, figure ?? 0)
}
