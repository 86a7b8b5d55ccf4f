// Which function answers for the time of a frame.
import { sum } from '../../statistics/descriptive.js'
import { ANONYMOUS, type Callee, type Frame, selfTime } from './frames.js'
import type { Difference, Noise } from './noise.js'

/** A function is a suspect where its own time has changed by this many standard errors. */
const SUSPECT = 1.5

/** A side with less than this share of the other's time in a call is taken not to make it. */
const HARDLY_CALLED = 0.1

/**
 * V8 skips a function that is in one of the engine's small routines, such as joining two strings or looking up
 * a property, and gives the sample to its caller. So where an unedited function's own time has changed, and that
 * of an edited one which it calls has followed, the caller's is taken for the edited one's. Where `severalEdits`
 * ran, an edited function's is likewise taken for that of an unedited one which it calls as before, and which has
 * changed by more.
 */
export function withoutSkips(
  frames: Frame[],
  noise: Noise,
  standsOut: (difference: Difference) => boolean,
  severalEdits: boolean,
): Frame[] {
  // Beneath a call that was added or removed, callers and callees change together without any skip.
  const usual = new Set<Frame>()
  for (const frame of frames)
    if (!frame.editedCall && (frame.caller === undefined || usual.has(frame.caller))) usual.add(frame)
  const byCallee = framesByCallee(usual, ({ callee }) => callee)
  const differenceIn = (callee: Callee): Difference => noise.differenceOf(byCallee.get(callee) ?? [])
  const calls = framesByCallee(usual, ({ callee, caller }) => {
    const isOfEdit = callee.edit === 'edited' && caller?.callee.edit === undefined
    const isFromEdit = !callee.edit && callee.place.file !== null && caller?.callee.edit === 'edited'
    return isOfEdit || (severalEdits && isFromEdit) ? caller?.callee : undefined
  })
  const skipped = new Map<Callee, Callee>()
  for (const [caller, called] of calls) {
    const inCaller = differenceIn(caller)
    if (!standsOut(inCaller)) continue
    const least = caller.edit ? Math.abs(inCaller.change) : 0
    const [suspect] = [...new Set(called.map(({ callee }) => callee))]
      .map((callee) => ({ callee, ...differenceIn(callee) }))
      .filter(({ change, error }) => change * Math.sign(inCaller.change) > Math.max(least, SUSPECT * error))
      .sort((a, b) => Math.abs(b.change) - Math.abs(a.change))
    if (suspect !== undefined) skipped.set(caller, suspect.callee)
  }
  return frames.map((frame) => {
    const callee = usual.has(frame) ? skipped.get(frame.callee) : undefined
    return callee === undefined ? frame : { ...frame, callee, caller: frame }
  })
}

/** Built-ins, regular expressions and Node's own code count for the function that calls them. */
export function functionOf(frame: Frame): Callee {
  let at = frame
  while (at.caller !== undefined && (at.callee.place.file === null || isClosureOfEdit(at.callee)))
    at = at.caller
  return at.callee
}

/**
 * The frames that each edited function answers for: those to which it is the nearest. Where one edit has begun
 * to call another function that is busy anyway, or has ceased to, they are the calling one's.
 */
export function groupByEdit(frames: Frame[]): Map<Callee, Frame[]> {
  const levelsOf = (some: Frame[]): number[] =>
    ['base', 'head'].map((side) => sum(some.map((frame) => (frame.side === side ? selfTime(frame) : 0))))
  const owners = new Map<Frame, Callee>()
  for (const [callee, all] of framesByCallee(frames, nearestEdit)) {
    for (const frame of all) owners.set(frame, callee)
    const usual = Math.min(...levelsOf(all))
    for (const [outer, part] of framesByCallee(all, (frame) => editAbove(frame, callee))) {
      const [less, more] = levelsOf(part).sort((a, b) => a - b)
      if (less < HARDLY_CALLED * more && usual > more) for (const frame of part) owners.set(frame, outer)
    }
  }
  return framesByCallee(frames, (frame) => owners.get(frame))
}

/**
 * Whether the edit of `owner` accounts for a frame by itself: it is that function's own time, or lies beneath a call
 * that was added or removed. Any other callee may as well be slower for what another edit did to its data.
 */
export function isEditsOwn(frame: Frame, owner: Callee): boolean {
  if (owner.edit !== 'edited' || functionOf(frame) === owner) return true
  for (let at = frame; at.caller !== undefined; at = at.caller) {
    const isAdded = at.editedCall || at.callee.edit === 'new' || at.callee.edit === 'removed'
    if (isAdded && at.caller.callee === owner) return true
  }
  return false
}

function editAbove(frame: Frame, callee: Callee): Callee | undefined {
  let at: Frame | undefined = frame
  while (at !== undefined && at.callee !== callee) at = at.caller
  while (at !== undefined && (at.callee === callee || at.callee.edit !== 'edited')) at = at.caller
  return at?.callee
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
export function isClosureOfEdit({ edit, place }: Callee): boolean {
  return (edit === 'new' || edit === 'removed') && place.function === ANONYMOUS
}

export function framesByCallee(
  frames: Iterable<Frame>,
  keyOf: (frame: Frame) => Callee | undefined,
): Map<Callee, Frame[]> {
  const groups = new Map<Callee, Frame[]>()
  for (const frame of frames) {
    const key = keyOf(frame)
    if (key !== undefined && groups.get(key)?.push(frame) === undefined) groups.set(key, [frame])
  }
  return groups
}
