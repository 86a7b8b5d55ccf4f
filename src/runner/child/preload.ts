// Loaded with --import ahead of a user's script, which so stays the main module.
import { access } from 'node:fs/promises'
import { isMainThread } from 'node:worker_threads'
import { PACER } from '../../../recorders/core/pacer.js'
import type { Harness } from '../../harnesses/harness.js'
import { HOST, type Takeover } from '../../harnesses/host.js'
import { HARNESSES } from '../../harnesses/known.js'
import { HARNESS_LOADED } from '../discovery/trace-format.js'
import { followThreads } from './background-activity.js'
import { send } from './channel.js'
import { startFunctionLog } from './function-log.js'
import { LoopTurns } from './loop-turns.js'
import { LoopWatch } from './loop-watch.js'
import { serveSelfTimed } from './self-timed/serve.js'
import { TaskHost } from './task-host.js'
import { receiveAssignment, shareWithThreads } from './threads.js'

const shared = receiveAssignment()
if (shared !== undefined) {
  const { assignment } = shared
  if (isMainThread) {
    // A worker refuses V8's flags, so a script could not pass its own on with ours among them.
    process.execArgv.splice(0, assignment.engineFlags)
    const { purpose } = assignment
    // Starts the thread pool. It would inherit the one core that an earlier task has been pinned to.
    if (purpose.mode === 'task' || purpose.mode === 'reported') await access('.').catch(() => {})
    if (purpose.mode === 'list') Object.assign(globalThis, { [PACER]: new LoopWatch() })
    if (purpose.mode === 'loop')
      Object.assign(globalThis, { [PACER]: new LoopTurns(purpose.instrument === 'profiler') })
  }
  const host = new TaskHost(shared)
  Object.assign(globalThis, {
    [HOST]: host,
    [Symbol('ballast')]: Array.from({ length: assignment.ballast }, (_, i) => ({ i })),
  })
  if (assignment.threads) shareWithThreads(shared, import.meta.url)
  process.on(HARNESS_LOADED, ({ package: harness, kind }: Harness, file: string) => {
    if (kind === 'takeover' && !loading && !assignment.copies[harness]?.includes(file))
      send({ type: 'harness', harness, file })
  })
  let loading = true
  for (const { package: name, folder, kind, always } of HARNESSES) {
    const copies = assignment.copies[name] ?? []
    if (kind !== 'takeover' || (copies.length === 0 && !always)) continue
    const module: { default: Takeover } = await import(
      new URL(`../../harnesses/${folder}/takeover.js`, import.meta.url).href
    )
    await module.default(host, copies)
  }
  loading = false
  startFunctionLog()
  followThreads()
  if (isMainThread) serveSelfTimed(assignment)
}
