// The nodes of two profiles, each with the time that was spent in it.
import type { ProfileNode, Slice, StoredProfile } from './format.js'
import type { DescribedCause, FunctionLocation } from './types.js'

export const ANONYMOUS = '(anonymous)'

const RUNTIME_PARTS: Map<string, string> = new Map([
  ['(garbage collector)', 'garbage collection'],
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
  /** For each slice, the nanoseconds a call that were spent in the frame itself. Absent where none were. */
  self?: Float64Array
}

/**
 * Callers come first. Each slice is scaled so that its two sides together take as long as in the timed rounds,
 * since profiling slows them down, and the machine's speed changes from slice to slice.
 */
export function framesOf(base: StoredProfile, head: StoredProfile): Frame[] {
  const callTime = ({ duration, calls }: Slice): number => duration / calls
  const scales = base.perfrec.slices.map(
    (slice, i) =>
      (base.perfrec.measured + head.perfrec.measured) /
      (callTime(slice) + callTime(head.perfrec.slices[i]) || 1),
  )
  const callees = new Map<number, Callee>()
  const framesIn = (side: Frame['side'], { nodes, samples, perfrec }: StoredProfile): Frame[] => {
    const callers = new Map<number, Frame>()
    const frames = new Map<number, Frame>()
    for (const node of nodes.slice(1)) {
      const callee = callees.get(node.key) ?? calleeOf(node, side)
      callees.set(node.key, callee)
      const frame = { callee, side, caller: callers.get(node.id) }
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
  return [...framesIn('head', head), ...framesIn('base', base)]
}

/** The nanoseconds a call that were spent in a frame itself. */
export function selfTime({ self }: Frame): number {
  return self === undefined ? 0 : self.reduce((total, time) => total + time, 0) / self.length
}

function calleeOf({ callFrame, edit }: ProfileNode, side: Frame['side']): Callee {
  const { functionName, url, lineNumber } = callFrame
  if (url === '' || url.startsWith('node:'))
    return { place: { function: RUNTIME_PARTS.get(functionName) ?? functionName, file: null, line: null } }
  const place = { function: functionName, file: url, line: lineNumber < 0 ? null : lineNumber + 1 }
  if (edit === 'alone') return { place, edit: side === 'head' ? 'new' : 'removed' }
  return edit === 'edited' ? { place, edit } : { place }
}
