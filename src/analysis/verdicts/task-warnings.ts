import { median } from '../../statistics/descriptive.js'
import { formatTime } from '../../text/units.js'
import { meanLatency, type Replicate } from '../measurements.js'
import { meanOfTurns } from './pairs.js'

/** A task is as good as empty up to this many times the cost of an empty one. */
const NEARLY_EMPTY = 1.5

/** Why a benchmark's figures may not be those of the user's code. Where only one side has the problem, the warning names that side. */
export function taskWarnings(name: string, head: Replicate[] = [], base: Replicate[] = []): string[] {
  return [nearlyEmpty, unsteady, ignoredConcurrency].flatMap((warningOf) => {
    const [inHead, inBase] = [warningOf(head), warningOf(base)]
    const warning = inHead ?? inBase
    if (warning === undefined) return []
    const oneSided = head.length > 0 && base.length > 0 && (inHead === undefined || inBase === undefined)
    return [`${name}${oneSided ? ` (${inHead === undefined ? 'base' : 'head'})` : ''}: ${warning}`]
  })
}

function nearlyEmpty(replicates: Replicate[]): string | undefined {
  const multiples = replicates.map(({ turns, measurements, conditions }) => {
    const mean = turns ? meanOfTurns(turns) : meanLatency(measurements)
    return conditions?.empty && mean !== null ? mean / conditions.empty : Infinity
  })
  if (!(median(multiples) <= NEARLY_EMPTY)) return undefined
  return (
    'it costs about as much as an empty task, so its work was probably optimized away or never set up; ' +
    'return its result, and prepare its data in a hook and not in another task'
  )
}

function unsteady(replicates: Replicate[]): string | undefined {
  const found = replicates.find(({ conditions }) => conditions?.unsteady)?.conditions
  if (found === undefined) return undefined
  const lead = `its speed never became steady: after ${formatTime(found.warmupDuration)} of warm-up it was still`
  return found.unsteady === 'slowing'
    ? `${lead} slowing down; if its calls pile up state, reset that in a hook`
    : `${lead} speeding up or being compiled; give it longer, as with --warmup 10s --budget 2m`
}

function ignoredConcurrency(replicates: Replicate[]): string | undefined {
  const mode = replicates.find(({ conditions }) => conditions?.concurrency)?.conditions?.concurrency
  return (
    mode &&
    `its bench's concurrency "${mode}" was ignored, and calls were made one at a time; to measure calls that overlap, start them in one task with Promise.all`
  )
}
