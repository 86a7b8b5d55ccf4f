// Finds the rivals among stored benchmarks, by the notes of their replicates.
import type { Benchmark, Replicate } from '../measurements.js'
import { meanOf } from '../process-figures.js'

export interface Rival {
  name: string
  /** By the id of the round. */
  rounds: Map<string, Replicate>
}

/** Two or more rivals of a group that have all met in a round, in the order of their names. */
export interface Field {
  group: string
  rivals: Rival[]
}

/**
 * The fields of `benchmarks`, without the rivals that failed. A group has one, unless runs that were put together
 * measured different parts of it: rivals that never met are not ranked against each other.
 */
export function fieldsOf(benchmarks: Benchmark[]): Field[] {
  const sound = benchmarks
    .filter(({ replicates }) => !replicates.some(({ measurements }) => measurements.failed))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
  const groups = new Map<string, Rival[]>()
  for (const { name, replicates } of sound)
    for (const [group, rounds] of roundsByGroup(replicates))
      groups.set(group, [...(groups.get(group) ?? []), { name, rounds }])
  return [...groups].flatMap(([group, rivals]) => {
    const ids = new Set(rivals.flatMap(({ rounds }) => [...rounds.keys()]))
    const casts = [...ids].map((id) => rivals.filter(({ rounds }) => rounds.has(id)))
    return largestOf(casts).flatMap((cast) => (cast.length > 1 ? { group, rivals: cast } : []))
  })
}

/** A replicate without a time gives no ratio, and is left out. */
function roundsByGroup(replicates: Replicate[]): Map<string, Rival['rounds']> {
  const groups = new Map<string, Rival['rounds']>()
  for (const replicate of replicates) {
    const { rival } = replicate
    if (rival && meanOf(replicate) > 0)
      groups.set(rival.group, (groups.get(rival.group) ?? new Map()).set(rival.round, replicate))
  }
  return groups
}

/** The casts that are no part of another, each once. */
function largestOf(casts: Rival[][]): Rival[][] {
  const largest: Rival[][] = []
  for (const cast of casts.toSorted((a, b) => b.length - a.length))
    if (!largest.some((other) => cast.every((rival) => other.includes(rival)))) largest.push(cast)
  return largest
}
