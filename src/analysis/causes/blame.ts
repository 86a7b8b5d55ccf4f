// Puts a change in time down to functions. An edited one may also answer for the unedited code that it calls.
import { sum } from '../../statistics/descriptive.js'
import { type Callee, type Frame, isCollection, selfTime } from './frames.js'
import type { Difference, Noise } from './noise.js'
import {
  framesByCallee,
  functionOf,
  groupByEdit,
  isClosureOfEdit,
  isEditsOwn,
  withoutSkips,
} from './owners.js'
import type { DescribedCause } from './types.js'

/** The chance of naming a function wrongly. Edited functions share one part, and all others the second. */
const ALPHA = { edited: 0.05, unedited: 0.002 }

/**
 * A cause explains at least this share of the measured change. Through its callees alone it must explain more,
 * since a function high in the stack also has a part in whatever slows a whole process down.
 */
const SMALLEST_SHARE = { own: 0.1, callees: 0.25 }

type Test = (difference: Difference) => boolean

/**
 * `measured` is the change of the whole benchmark, in nanoseconds a call. The largest in its direction is first.
 * Where `severalEdits` ran, a function whose own time changed goes before an edit that merely calls it as before.
 */
export function blame(
  profiled: Frame[],
  noise: Noise,
  measured: number,
  severalEdits: boolean,
): DescribedCause[] {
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
    withoutSkips(profiled, noise, editStandsOut, severalEdits).filter(({ self }) => self !== undefined),
  )
  const claims = new Map<Callee, Frame[]>()
  const claim = (callee: Callee, frames: Frame[]): void => {
    if (frames.length > 0) claims.set(callee, [...(claims.get(callee) ?? []), ...frames])
    for (const frame of frames) unclaimed.delete(frame)
  }

  const edits = groupByEdit([...unclaimed])
  const claimForEdits = (isOpen: (frame: Frame, callee: Callee) => boolean): void => {
    for (const [callee, beneath] of edits) {
      const all = beneath.filter((frame) => isOpen(frame, callee))
      const own = all.filter((frame) => functionOf(frame) === callee)
      const rest = all.filter((frame) => functionOf(frame) !== callee)
      const [inAll, inOwn, inRest] = [all, own, rest].map((part) => editStandsOut(noise.differenceOf(part)))
      const isLarge = Math.abs(noise.differenceOf(all).change) > SMALLEST_SHARE.callees * Math.abs(measured)
      // Callees that did not change would only add their noise.
      claim(callee, inOwn && !inRest ? own : inAll && (inOwn || isLarge) ? all : [])
    }
  }
  claimForEdits((frame, callee) => !severalEdits || isEditsOwn(frame, callee))

  const byFunction = framesByCallee(unclaimed, functionOf)
  const standsOut = testAt(ALPHA.unedited, byFunction.size)
  for (const [callee, own] of byFunction) {
    const difference = noise.differenceOf(own)
    const isCause =
      standsOut(difference) || (isCollection(callee) && isAllThatIsLeft(own, profiled, noise, measured))
    if (!claims.has(callee) && difference.change * direction > 0 && isCause) claim(callee, own)
  }
  // A change that is spread over many callees is still that of the edit above them.
  if (severalEdits) claimForEdits((frame) => unclaimed.has(frame))

  const ranked = [...claims]
    .map(([callee, frames]) => describe(callee, frames, noise))
    .sort((a, b) => (b.change - a.change) * direction)
  // An edit that went the other way only offsets the others, as where work has moved.
  return ranked[0]?.change * direction > 0 ? ranked : []
}

/**
 * Whether `frames` have much of the measured change, while all other code clearly falls short of it. Major
 * collections are too few in a profile to stand out from the spread of its slices.
 */
function isAllThatIsLeft(frames: Frame[], all: Frame[], noise: Noise, measured: number): boolean {
  const own = new Set(frames)
  const others = noise.differenceOf(all.filter((frame) => !own.has(frame)))
  const [share, othersShare] = [noise.differenceOf(frames), others].map(({ change }) => change / measured)
  return (
    share > Math.max(SMALLEST_SHARE.callees, othersShare) &&
    othersShare + (2 * others.error) / Math.abs(measured) < 1
  )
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
  // The function whose own time changed says more than the call that leads to it.
  const candidates = [...framesByCallee(frames, functionOf), ...parts]
  const within = candidates.find(([each, part]) => each !== callee && shareOf(part) > 0.5)
  return { ...cause, within: within?.[0].place ?? null }
}
