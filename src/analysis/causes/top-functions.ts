// What one profile shows by itself.
import { sum } from '../../statistics/descriptive.js'
import type { StoredProfile } from './format.js'
import { type Callee, type Frame, framesOf, selfTime } from './frames.js'
import { callTree } from './tree.js'
import type { LoneProfile, TopFunction } from './types.js'

const MOST_FUNCTIONS = 10

/** A function is left out where it has less than this share of a call, with all that it calls. */
const LEAST_SHARE = 0.005

export function loneProfile(profile: StoredProfile): LoneProfile {
  const frames = framesOf({ head: profile })
  return { tree: callTree(profile.perfrec.benchmark, frames), topFunctions: topFunctionsOf(frames) }
}

/** The functions with the most time of their own, and among equals those with the most in all. */
function topFunctionsOf(frames: Frame[]): TopFunction[] {
  const times = new Map(frames.map(({ callee }) => [callee, { self: 0, total: 0 }]))
  const timesOf = (callee: Callee): { self: number; total: number } =>
    times.get(callee) as { self: number; total: number }
  for (const frame of frames) {
    const time = selfTime(frame)
    timesOf(frame.callee).self += time
    // A function that is on the stack several times counts once.
    const stack = new Set<Callee>()
    for (let at: Frame | undefined = frame; at !== undefined && time > 0; at = at.caller) stack.add(at.callee)
    for (const callee of stack) timesOf(callee).total += time
  }
  const whole = sum(frames.map(selfTime))
  const rounded = (value: number): number => Number(value.toPrecision(4))
  return [...times]
    .filter(([, { total }]) => total > LEAST_SHARE * whole)
    .sort(([, a], [, b]) => b.self - a.self || b.total - a.total)
    .slice(0, MOST_FUNCTIONS)
    .map(([{ place }, { self, total }]) => ({
      ...place,
      self: rounded(self),
      total: rounded(total),
      selfShare: rounded(self / whole),
      totalShare: rounded(total / whole),
    }))
}
