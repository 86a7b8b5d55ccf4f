// Loaded with --import ahead of a user's script, which so stays the main module.
import { isMainThread } from 'node:worker_threads'
import type { Bench } from 'tinybench'
import { Takeover } from '../../harnesses/tinybench/benches.js'
import { takeCopies } from '../../harnesses/tinybench/takeover.js'
import { TAKEOVER, type WithTakeover } from '../../harnesses/tinybench/takeover-key.js'
import { receiveAssignment, shareWithThreads } from './threads.js'

const shared = receiveAssignment()
if (shared !== undefined) {
  const { assignment } = shared
  if (isMainThread) {
    // A worker refuses V8's flags, so a script could not pass its own on with ours among them.
    process.execArgv.splice(0, assignment.engineFlags)
  }
  Object.assign(globalThis, {
    [Symbol('ballast')]: Array.from({ length: assignment.ballast ?? 0 }, (_, i) => ({ i })),
  })
  if (assignment.threads) shareWithThreads(shared, import.meta.url)
  const takeover = new Takeover(shared)
  const take = ({ prototype }: { prototype: object }): void => takeover.take(prototype as Bench)
  ;(globalThis as WithTakeover)[TAKEOVER] = take
  await takeCopies(assignment, take)
}
