// Whether the head's processes hold clearly more memory, by their health series. What a process holds does not follow
// the machine's speed, so the test is a margin between the sides that the collector's timing cannot explain.
import { median, sum } from '../../statistics/descriptive.js'
import type { ComparisonFinding } from '../findings/comparison.js'
import type { Floor, ProcessHealth } from '../summary/memory-log.js'
import { FEWEST_FOR_SPREAD } from './unpaired.js'

/** The least rise that counts: in bytes, and as a share of the base's. Allocators keep resident memory at will. */
const LEAST_RISE = { heap: { bytes: 4e6, share: 0.1 }, resident: { bytes: 32e6, share: 0.25 } }

/** The rise must be so many times as large where a side has too few processes to show their spread. */
const WITHOUT_SPREAD = 3

type BothSides<Item> = [base: Item[], head: Item[]]

/** A finding for each kind of process whose live heap grew, or else its resident memory. */
export function heapGrowth(base: ProcessHealth[], head: ProcessHealth[]): ComparisonFinding[] {
  return kindsOf(base, head).flatMap(({ sides, benchmarks }) => {
    const floors = (figure: 'heap' | 'resident' | 'native'): BothSides<Floor> => floorsOf(sides, figure)
    const rose = (figure: 'heap' | 'resident' | 'native'): boolean =>
      isClearRise(floors(figure), LEAST_RISE[figure === 'heap' ? figure : 'resident'])
    const memory = rose('heap') ? 'heap' : rose('resident') && rose('native') ? 'resident' : undefined
    if (memory === undefined) return []
    const [before, after] = floors(memory).map((side) => median(side.map(({ bytes }) => bytes)))
    const benchmark = benchmarks.length === 1 ? benchmarks[0] : undefined
    return { code: 'heap-grew', benchmark, benchmarks, series: sides[1][0].name, memory, before, after }
  })
}

/** Matches processes by the benchmarks that they recorded and the name of their series, as far as both sides have those. */
function kindsOf(
  base: ProcessHealth[],
  head: ProcessHealth[],
): { sides: BothSides<ProcessHealth>; benchmarks: string[] }[] {
  const inBoth = (namesOf: (health: ProcessHealth) => string[]): ((health: ProcessHealth) => string[]) => {
    const [before, after] = [base, head].map((side) => new Set(side.flatMap(namesOf)))
    return (health) => namesOf(health).filter((name) => before.has(name) && after.has(name))
  }
  const [benchmarksOf, seriesOf] = [
    inBoth(({ iterations }) => [...iterations.keys()]),
    inBoth(({ name }) => [name]),
  ]
  const kinds = new Map<string, { sides: BothSides<ProcessHealth>; benchmarks: string[] }>()
  for (const [at, side] of [base, head].entries()) {
    for (const health of side) {
      const benchmarks = benchmarksOf(health).sort()
      if (benchmarks.length === 0 && health.iterations.size > 0 && seriesOf(health).length === 0) continue
      const key = JSON.stringify([benchmarks, seriesOf(health)])
      const kind = kinds.get(key) ?? { sides: [[], []], benchmarks }
      kind.sides[at].push(health)
      kinds.set(key, kind)
    }
  }
  return [...kinds.values()].filter(({ sides }) => sides.every(({ length }) => length > 0))
}

/**
 * The floor of each replicate's largest process. A process that ran longer or did more has had more time to fill
 * caches, so the head's is taken where it had got as far as the base, and the base's there too if that is higher.
 */
function floorsOf(sides: BothSides<ProcessHealth>, figure: 'heap' | 'resident' | 'native'): BothSides<Floor> {
  const lengths = [
    ({ memory }: ProcessHealth): number => memory.durationMs,
    ({ iterations }: ProcessHealth): number => sum([...iterations.values()]),
  ].map((lengthOf) => median(sides[1].map(lengthOf)) / median(sides[0].map(lengthOf)))
  const ratios = lengths.filter((ratio) => ratio > 0 && ratio < Infinity)
  const shares = [[1, Math.min(1, ...ratios)], [1 / Math.max(1, ...ratios)]]
  const [base, head] = sides.map((side, at) => {
    const largest = new Map<string, Floor>()
    for (const { replicate, memory } of side) {
      for (const share of shares[at]) {
        const floor = memory[figure].floorAt(share * memory.durationMs)
        if (floor.bytes > (largest.get(replicate)?.bytes ?? -Infinity)) largest.set(replicate, floor)
      }
    }
    return [...largest.values()]
  })
  return [base, head]
}

/** Whether three quarters of the head's floors are above three quarters of the base's, by the least rise and the doubt. */
function isClearRise(sides: BothSides<Floor>, least: { bytes: number; share: number }): boolean {
  const [from, to] = sides.map((side) => side.map(({ bytes }) => bytes).sort((a, b) => a - b))
  const outliers = ({ length }: number[]): number => Math.floor((length - 1) / 4)
  const [highest, lowest] = [from[from.length - 1 - outliers(from)], to[outliers(to)]]
  const doubt = Math.max(...sides.map((side) => median(side.map((floor) => floor.doubt))))
  const times = Math.min(from.length, to.length) < FEWEST_FOR_SPREAD ? WITHOUT_SPREAD : 1
  return lowest - highest > times * Math.max(least.bytes, least.share * highest) + doubt
}
