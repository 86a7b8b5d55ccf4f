// Tells why a script's `load()` calls do not take turns with the other side's.
import type { LoopArm } from '../../arms.js'
import type { Context } from '../../context.js'
import { noticeOnce } from '../../notices.js'

const ALTERNATE = 'so whole runs will alternate'

const REASONS = {
  load: `has several load() calls at once, ${ALTERNATE}`,
  recorder: `records other iterations during a load(), ${ALTERNATE}`,
  apart: `has --whole, or sides that share a port, a file or a server, ${ALTERNATE}`,
  other: `has recorders beside its load() that cannot take turns, or records outside its folder, ${ALTERNATE}`,
  unbroken:
    'has a load whose calls always overlap at its rate, so that load runs whole; use clients, or a lower rate',
}

type Reason = keyof typeof REASONS

/** The reason for arms that do not take turns, where they are compared and call `load()`. */
export function whyLoadsRunWhole(arms: LoopArm[]): Reason | undefined {
  const loads = arms.flatMap(({ recorded }) => recorded.load ?? [])
  if (arms.length < 2 || loads.length === 0) return undefined
  if (arms.some(({ program }) => program.whole)) return 'apart'
  return loads.find(({ beside }) => beside)?.beside ?? 'other'
}

/** Gives the notice once in a run for each script and reason. */
export function noticeWhole(name: string, reason: Reason | undefined, context: Context): void {
  if (reason !== undefined) noticeOnce(context, `${name} ${REASONS[reason]}`)
}
