// The nodes of one profile or two, each with the time that was spent in it.
import { mean, sum } from '../../statistics/descriptive.js'
import type { Slice, StoredEdit, StoredProfile } from './format.js'
import type { DescribedCause, FunctionLocation } from './types.js'

export const ANONYMOUS = '(anonymous)'

/** The name of a module's code outside its functions. */
export const TOP_LEVEL = '(top level)'

const COLLECTION = 'garbage collection'

const RUNTIME_PARTS: Map<string, string> = new Map([
  ['(garbage collector)', COLLECTION],
  ['(idle)', 'waiting'],
  ['(program)', 'the runtime'],
])

/** A function, as both sides know it. Where both ran it, its place is the head's. */
export interface Callee extends Pick<DescribedCause, 'edit'> {
  place: FunctionLocation
}

export interface Frame {
  callee: Callee
  caller: Frame | undefined
  side: 'base' | 'head'
  /** Set where an edit of its caller has added or removed a mention of it. */
  editedCall?: true
  /** For each slice, the nanoseconds a call that were spent in the frame itself. Absent where none were. */
  self?: Float64Array
}

/** Callers come first. The times are scaled so that the sides together take as long as in the timed rounds. */
export function framesOf({ base, head }: { base?: StoredProfile; head: StoredProfile }): Frame[] {
  const scales = scalesOf(base ? [base, head] : [head])
  const callees = new Map<number, Callee>()
  const framesIn = (side: Frame['side'], { nodes, samples, perfrec }: StoredProfile): Frame[] => {
    const callers = new Map<number, Frame>()
    const frames = new Map<number, Frame>()
    for (const node of nodes.slice(1)) {
      const callee = callees.get(node.key) ?? calleeOf(node, side)
      callees.set(node.key, callee)
      const frame = { callee, side, caller: callers.get(node.id), editedCall: node.editedCall }
      frames.set(node.id, frame)
      for (const child of node.children) callers.set(child, frame)
    }
    let next = 0
    for (const [i, slice] of perfrec.slices.entries()) {
      for (const end = next + slice.samples; next < end; next++) {
        const frame = frames.get(samples[next])
        if (frame === undefined) continue
        frame.self ??= new Float64Array(perfrec.slices.length)
        // By count, since the time between two samples also has the time in which the process did not run.
        frame.self[i] += (scales[i] * callTime(slice)) / slice.samples
      }
    }
    return [...frames.values()]
  }
  return [...framesIn('head', head), ...(base ? framesIn('base', base) : [])]
}

/**
 * A factor for each slice, since profiling slows calls down and the machine's speed changes from slice to slice.
 * That speed is judged without garbage collection, which comes in bursts.
 */
function scalesOf(sides: StoredProfile[]): number[] {
  const shares = sides.map(collectionShares)
  const times = shares[0].map((_, i) => sides.map(({ perfrec }) => callTime(perfrec.slices[i])))
  const speeds = times.map(
    (own, i) => 1 / (sum(own.map((time, side) => time * (1 - shares[side][i]))) || sum(own) || 1),
  )
  const profiled = mean(times.map((own, i) => speeds[i] * sum(own)))
  return speeds.map((speed) => (speed * sum(sides.map(({ perfrec }) => perfrec.measured))) / (profiled || 1))
}

/** For each slice, the share of its samples that are of garbage collection. */
function collectionShares({ nodes, samples, perfrec }: StoredProfile): number[] {
  const ids = new Set(nodes.flatMap((node) => (isCollection(calleeOf(node, 'head')) ? node.id : [])))
  let end = 0
  return perfrec.slices.map(({ samples: count }) => {
    end += count
    return samples.slice(end - count, end).filter((id) => ids.has(id)).length / (count || 1)
  })
}

function callTime({ duration, calls }: Slice): number {
  return duration / calls
}

export function isCollection({ place }: Callee): boolean {
  return place.file === null && place.function === COLLECTION
}

/** The nanoseconds a call that were spent in a frame itself. */
export function selfTime({ self }: Frame): number {
  return self === undefined ? 0 : self.reduce((total, time) => total + time, 0) / self.length
}

export function calleeOf({ callFrame, edit }: StoredEdit, side: Frame['side']): Callee {
  const { functionName, url, lineNumber } = callFrame
  if (url === '' || url.startsWith('node:'))
    return { place: { function: RUNTIME_PARTS.get(functionName) ?? functionName, file: null, line: null } }
  const place = {
    function: functionName,
    file: url,
    line: lineNumber < 0 || functionName === TOP_LEVEL ? null : lineNumber + 1,
  }
  if (edit === 'alone') return { place, edit: side === 'head' ? 'new' : 'removed' }
  return edit === 'edited' ? { place, edit } : { place }
}
