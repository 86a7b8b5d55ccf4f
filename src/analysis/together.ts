// Finds the processes that made one test together, as the workers of a cluster do. Repeats of a test can overlap in
// time too, so overlap counts only between processes that read a real clock, on one machine and in one round.
import { sum } from '../statistics/descriptive.js'
import type { ComparisonFinding } from './findings/comparison.js'
import { coveredTime, type Replicate, type TimeRange } from './measurements.js'

/** Where and when a process ran. */
export interface Origin {
  /** From its start to the last thing that it stored, on the system's clock. */
  life: TimeRange
  /** Tells machines apart. */
  host: string
  /** Set for a file that names no host. Its folder is then the only sign of where it came from. */
  folder?: string
  /** The id of the process that forked it, or else its own. */
  family?: string
  /** The start of a script by `perfrec run` that it belongs to. */
  launch?: string
}

/** One process's recordings of a benchmark. It has no origin where its metadata settles which replicate it is. */
export interface Member {
  replicate: Replicate
  origin?: Origin
}

/** The members of one replicate. */
export interface Team {
  members: Member[]
  overlap: Replicate['overlap']
}

/** Two processes are `summed` on their times alone, and left `apart` where those raise only a doubt. */
type Relation = 'family' | Replicate['overlap']

interface Candidate {
  index: number
  origin: Origin
  spans: TimeRange[]
  /** The part of `spans` in which the process lived. It is empty where they come from a made-up clock. */
  real: TimeRange[]
}

/** The shares of the shorter of two tests for which the other ran too, that make them one, and that raise a doubt. */
const OVERLAP = { together: 0.5, doubtful: 0.1 }

/** Sorts a benchmark's processes into replicates, in their order. `inRounds` says that `perfrec run` stored them. */
export function teamsOf(members: Member[], inRounds: boolean): Team[] {
  const leaders = members.map((_, index) => index)
  const leaderOf = (index: number): number => {
    while (leaders[index] !== index) index = leaders[index]
    return index
  }
  const pairs = contemporaries(members.flatMap(candidateOf)).map(([a, b]) => ({
    indexes: [a.index, b.index],
    relation: relationOf(a, b, inRounds),
  }))
  const overlaps = new Map<number, Replicate['overlap']>()
  // The surest evidence goes first, so that a doubt is left only where nothing better has joined the two.
  for (const kind of ['family', 'summed', 'apart'] as const) {
    for (const { indexes } of pairs.filter(({ relation }) => relation === kind)) {
      const [first, second] = indexes.map(leaderOf).sort((a, b) => a - b)
      if (first === second) continue
      if (kind !== 'apart') leaders[second] = first
      if (kind !== 'family')
        for (const each of [first, second]) overlaps.set(each, overlaps.get(each) ?? kind)
    }
  }
  const teams = new Map<number, Team>()
  for (const [index, member] of members.entries()) {
    const leader = leaderOf(index)
    const team = teams.get(leader) ?? { members: [], overlap: overlaps.get(leader) }
    team.members.push(member)
    teams.set(leader, team)
  }
  return [...teams.values()]
}

/** A finding for each way in which it is open whether a benchmark's processes made one test. */
export function overlapFindings(
  benchmark: string,
  replicates: Pick<Replicate, 'overlap'>[],
): ComparisonFinding[] {
  const has = (kind: Replicate['overlap']): boolean => replicates.some(({ overlap }) => overlap === kind)
  return [
    ...(has('summed') ? [{ code: 'processes-summed', benchmark } as const] : []),
    ...(has('apart') ? [{ code: 'processes-overlap', benchmark } as const] : []),
  ]
}

function candidateOf({ replicate, origin }: Member, index: number): Candidate[] {
  if (origin === undefined) return []
  const { spans } = replicate.measurements
  const [start, end] = origin.life
  const lived = spans.map(([from, to]): TimeRange => [Math.max(from, start), Math.min(to, end)])
  return [{ index, origin, spans, real: 2 * coveredTime(lived) >= coveredTime(spans) ? lived : [] }]
}

/** Every two processes that were alive at once. */
function contemporaries(candidates: Candidate[]): [Candidate, Candidate][] {
  const pairs: [Candidate, Candidate][] = []
  let alive: Candidate[] = []
  for (const next of candidates.toSorted((a, b) => a.origin.life[0] - b.origin.life[0])) {
    alive = alive.filter(({ origin }) => origin.life[1] > next.origin.life[0])
    for (const earlier of alive) pairs.push([earlier, next])
    alive.push(next)
  }
  return pairs
}

function relationOf(a: Candidate, b: Candidate, inRounds: boolean): Relation {
  const [one, other] = [a.origin, b.origin]
  const sameFolder = one.folder === other.folder
  if (one.launch !== other.launch || (inRounds && !sameFolder)) return undefined
  const samePlace = one.host === other.host && sameFolder
  const related = one.launch !== undefined || (one.family !== undefined && one.family === other.family)
  if (samePlace && related && sharedPart(a.spans, b.spans) > OVERLAP.doubtful) return 'family'
  const part = sharedPart(a.real, b.real)
  if (samePlace && part >= OVERLAP.together) return 'summed'
  return part > OVERLAP.doubtful ? 'apart' : undefined
}

/** The share of the shorter of two times that the other covers too. */
function sharedPart(a: TimeRange[], b: TimeRange[]): number {
  const times = [coveredTime(a), coveredTime(b)]
  const shorter = Math.min(...times)
  return shorter > 0 ? (sum(times) - coveredTime([...a, ...b])) / shorter : 0
}
