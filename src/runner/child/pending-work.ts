// Finds the work that a task's call starts and does not wait for.
import { promiseHooks } from 'node:v8'
import type { PendingWork } from '../../analysis/findings/run.js'
import type { Subject } from '../../harnesses/host.js'

/** Gives a subject to call in place of this one, and tells after the call what it has left pending. */
export function followWork(subject: Subject): { subject: Subject; pending(): PendingWork | undefined } {
  if (!('fn' in subject)) return { subject, pending: () => undefined }
  /** The promises that stand for code which is to run later: those of `then` and `await`. */
  const waiting = new Set<Promise<unknown>>()
  const forget = (promise: Promise<unknown>): boolean => waiting.delete(promise)
  let pending: PendingWork | undefined
  let timersBefore = 0
  let stopSettling: () => void = () => {}
  function fn(this: unknown): unknown {
    timersBefore = countTimers()
    stopSettling = promiseHooks.createHook({ before: forget, settled: forget }) as () => void
    const stop = promiseHooks.onInit((promise, parent: unknown) => parent && waiting.add(promise))
    try {
      return (subject as { fn(): unknown }).fn.call(this)
    } finally {
      stop()
    }
  }
  // A duration is asked for as soon as the call is over, and before anything that it left can run.
  const durationOf = (result: unknown): number | undefined => {
    stopSettling()
    pending = countTimers() > timersBefore ? 'timer' : waiting.size > 0 ? 'promise' : undefined
    return subject.durationOf?.(result)
  }
  return {
    subject: Object.create(subject, { fn: { value: fn }, durationOf: { value: durationOf } }),
    pending: () => pending,
  }
}

function countTimers(): number {
  return process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout' || kind === 'Immediate').length
}
