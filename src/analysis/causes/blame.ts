// Puts a change in time down to functions. An edited one also answers for the unedited code that it calls.
import { sum } from '../../statistics/descriptive.js'
import { type Callee, type Frame, selfTime } from './frames.js'
import type { Difference, Noise } from './noise.js'
import { framesByCallee, functionOf, groupByEdit, isClosureOfEdit, withoutSkips } from './owners.js'
import type { DescribedCause } from './types.js'

/** The chance of naming a function wrongly. Edited functions share one part, and all others the second. */
const ALPHA = { edited: 0.05, unedited: 0.002 }

/**
 * A cause explains at least this share of the measured change. Through its callees alone it must explain more,
 * since a function high in the stack also has a part in whatever slows a whole process down.
 */
const SMALLEST_SHARE = { own: 0.1, callees: 0.25 }

type Test = (difference: Difference) => boolean

/** `measured` is the change of the whole benchmark, in nanoseconds a call. The largest in its direction is first. */
export function blame(profiled: Frame[], noise: Noise, measured: number): DescribedCause[] {
  const direction = Math.sign(measured)
  const testAt = (alpha: number, candidates: number): Test => {
    const errors = noise.errorsFor(alpha / Math.max(1, candidates))
    // The pairs need not agree on its size, where each of them shows it alone.
    return ({ change, error, inEachPair }) =>
      Math.abs(change) > SMALLEST_SHARE.own * Math.abs(measured) &&
      (Math.abs(change) > errors * error || inEachPair > errors)
  }
  const editStandsOut = testAt(ALPHA.edited, groupByEdit(profiled).size)
  const unclaimed = new Set(
    withoutSkips(profiled, noise, editStandsOut).filter(({ self }) => self !== undefined),
  )
  const causes = new Map<Callee, DescribedCause>()

  for (const [callee, all] of groupByEdit([...unclaimed])) {
    const own = all.filter((frame) => functionOf(frame) === callee)
    const rest = all.filter((frame) => functionOf(frame) !== callee)
    const [inAll, inOwn, inRest] = [all, own, rest].map((part) => editStandsOut(noise.differenceOf(part)))
    const isLarge = Math.abs(noise.differenceOf(all).change) > SMALLEST_SHARE.callees * Math.abs(measured)
    // Callees that did not change would only add their noise.
    const claimed = inOwn && !inRest ? own : inAll && (inOwn || isLarge) ? all : []
    if (claimed.length > 0) causes.set(callee, describe(callee, claimed, noise))
    for (const frame of claimed) unclaimed.delete(frame)
  }

  const byFunction = framesByCallee(unclaimed, functionOf)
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

function describe(callee: Callee, frames: Frame[], noise: Noise): DescribedCause {
  const { change } = noise.differenceOf(frames)
  const shareOf = (part: Frame[] = []): number =>
    sum(part.map((frame) => (frame.side === 'head' ? selfTime(frame) : -selfTime(frame)))) / change
  // What lies beneath it, by the function that it calls.
  const parts = framesByCallee(frames, (frame) => {
    let inner: Callee | undefined
    for (let at: Frame | undefined = frame; at !== undefined && at.callee !== callee; at = at.caller)
      if (!isClosureOfEdit(at.callee)) inner = at.callee
    return inner ?? callee
  })
  const cause = { ...callee.place, change: Number(change.toPrecision(4)), edit: callee.edit }
  if (shareOf(parts.get(callee)) >= 0.5 || callee.place.file === null) return cause
  return { ...cause, within: [...parts].find(([, part]) => shareOf(part) > 0.5)?.[0].place ?? null }
}
