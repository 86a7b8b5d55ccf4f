// The runner's end of a task's two stages, which are the same under every instrument.
import type { WarmUpTurn } from '../../protocol.js'
import type { Seat } from '../../rounds/interleave.js'
import type { ScriptProcess } from '../../script-process.js'
import { WarmUp } from './warm-up.js'

/** Waits for a process to come to its task, and returns its warm-up. */
export async function warmUpOf(child: ScriptProcess): Promise<WarmUp> {
  await child.expect('ready')
  return new WarmUp(
    (quota) => child.ask({ type: 'turn', ...quota }, 'turn') as Promise<WarmUpTurn>,
    () => performance.now(),
  )
}

/** Ends a process's warm-up, and waits for the hooks of its run. */
export async function beginRun(child: ScriptProcess, threaded: boolean = false): Promise<Seat> {
  const { thread = child.pid } = await child.ask({ type: 'next' }, 'ready')
  return { thread, threaded }
}
