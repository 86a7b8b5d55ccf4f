// Puts a change in time down to functions. An edited one also answers for the unedited code that it calls.
import { sum } from '../../statistics/descriptive.js'
import { ANONYMOUS, type Callee, type Frame, selfTime } from './frames.js'
import type { Difference, Noise } from './noise.js'
import type { DescribedCause } from './types.js'

/** The chance of naming a function wrongly. Edited functions share one part, and all others the second. */
const ALPHA = { edited: 0.05, unedited: 0.002 }

/** A cause explains at least this share of the measured change. */
const SMALLEST_SHARE = 0.1

/** A function is a suspect where its own time has changed by this many standard errors. */
const SUSPECT = 1.5

type Test = (difference: Difference) => boolean

/** `measured` is the change of the whole benchmark, in nanoseconds a call. The largest in its direction is first. */
export function blame(profiled: Frame[], noise: Noise, measured: number): DescribedCause[] {
  const direction = Math.sign(measured)
  const testAt = (alpha: number, candidates: number): Test => {
    const errors = noise.errorsFor(alpha / Math.max(1, candidates))
    return ({ change, error }) =>
      Math.abs(change) > Math.max(errors * error, SMALLEST_SHARE * Math.abs(measured))
  }
  const editStandsOut = testAt(ALPHA.edited, groupBy(profiled, nearestEdit).size)
  const unclaimed = new Set(
    withoutSkips(profiled, noise, editStandsOut).filter(({ self }) => self !== undefined),
  )
  const causes = new Map<Callee, DescribedCause>()

  for (const [callee, all] of groupBy(unclaimed, nearestEdit)) {
    const own = all.filter((frame) => functionOf(frame) === callee)
    const rest = all.filter((frame) => functionOf(frame) !== callee)
    const [inAll, inOwn, inRest] = [all, own, rest].map((part) => editStandsOut(noise.differenceOf(part)))
    // Callees that did not change would only add their noise.
    const claimed = inOwn && !inRest ? own : inAll ? all : []
    if (claimed.length > 0) causes.set(callee, describe(callee, claimed, noise))
    for (const frame of claimed) unclaimed.delete(frame)
  }

  const byFunction = groupBy(unclaimed, functionOf)
  const standsOut = testAt(ALPHA.unedited, byFunction.size)
  for (const [callee, own] of byFunction) {
    const difference = noise.differenceOf(own)
    if (!causes.has(callee) && difference.change * direction > 0 && standsOut(difference))
      causes.set(callee, describe(callee, own, noise))
  }

  const ranked = [...causes.values()].sort((a, b) => (b.change - a.change) * direction)
  // An edit that went the other way only offsets the others, as where work has moved.
  return ranked[0]?.change * direction > 0 ? ranked : []
}

/**
 * V8 skips a function that is in one of the engine's small routines, such as joining two strings or looking up
 * a property, and gives the sample to its caller. So where an unedited function's own time has changed, and that
 * of an edited one which it calls has followed, the caller's is taken for the edited one's.
 */
function withoutSkips(frames: Frame[], noise: Noise, standsOut: Test): Frame[] {
  const byCallee = groupBy(frames, ({ callee }) => callee)
  const differenceIn = (callee: Callee): Difference => noise.differenceOf(byCallee.get(callee) ?? [])
  const calls = groupBy(frames, ({ callee, caller }) =>
    callee.edit === 'edited' && caller?.callee.edit === undefined ? caller?.callee : undefined,
  )
  const skipped = new Map<Callee, Callee>()
  for (const [caller, called] of calls) {
    const inCaller = differenceIn(caller)
    if (!standsOut(inCaller)) continue
    const [suspect] = [...new Set(called.map(({ callee }) => callee))]
      .map((callee) => ({ callee, ...differenceIn(callee) }))
      .filter(({ change, error }) => change * Math.sign(inCaller.change) > SUSPECT * error)
      .sort((a, b) => Math.abs(b.change) - Math.abs(a.change))
    if (suspect !== undefined) skipped.set(caller, suspect.callee)
  }
  return frames.map((frame) => {
    const callee = skipped.get(frame.callee)
    return callee === undefined ? frame : { ...frame, callee, caller: frame }
  })
}

function describe(callee: Callee, frames: Frame[], noise: Noise): DescribedCause {
  const { change } = noise.differenceOf(frames)
  const shareOf = (part: Frame[] = []): number =>
    sum(part.map((frame) => (frame.side === 'head' ? selfTime(frame) : -selfTime(frame)))) / change
  // What lies beneath it, by the function that it calls.
  const parts = groupBy(frames, (frame) => {
    let inner: Callee | undefined
    for (let at: Frame | undefined = frame; at !== undefined && at.callee !== callee; at = at.caller)
      if (!isClosureOfEdit(at.callee)) inner = at.callee
    return inner ?? callee
  })
  const cause = { ...callee.place, change: Number(change.toPrecision(4)), edit: callee.edit }
  if (shareOf(parts.get(callee)) >= 0.5 || callee.place.file === null) return cause
  return { ...cause, within: [...parts].find(([, part]) => shareOf(part) > 0.5)?.[0].place ?? null }
}

/** Built-ins, regular expressions and Node's own code count for the function that calls them. */
function functionOf(frame: Frame): Callee {
  let at = frame
  while (at.caller !== undefined && (at.callee.place.file === null || isClosureOfEdit(at.callee)))
    at = at.caller
  return at.callee
}

function nearestEdit(frame: Frame): Callee | undefined {
  let outermost: Callee | undefined
  for (let at: Frame | undefined = frame; at !== undefined; at = at.caller) {
    const { edit, place } = at.callee
    if (edit === undefined) continue
    // A package that only one side uses is not the edit; the call of it is.
    const isBorrowed = edit !== 'edited' && place.file?.includes('node_modules/')
    if (!isBorrowed && !isClosureOfEdit(at.callee)) return at.callee
    outermost = at.callee
  }
  return outermost
}

/** An anonymous function that only one side has is a part of the edit around it. */
function isClosureOfEdit({ edit, place }: Callee): boolean {
  return (edit === 'new' || edit === 'removed') && place.function === ANONYMOUS
}

function groupBy(frames: Iterable<Frame>, keyOf: (frame: Frame) => Callee | undefined): Map<Callee, Frame[]> {
  const groups = new Map<Callee, Frame[]>()
  for (const frame of frames) {
    const key = keyOf(frame)
    if (key !== undefined && groups.get(key)?.push(frame) === undefined) groups.set(key, [frame])
  }
  return groups
}
