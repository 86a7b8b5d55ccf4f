// Finds out whether a task runs the same code on the same data on both sides, in processes of its own.
import type { TaskArm } from '../../arms.js'
import { UNLIMITED } from '../../protocol.js'
import { interleave } from '../../rounds/interleave.js'
import type { Watch } from '../../same-code/watching.js'
import { beginRun, warmUpOf } from './stages.js'

/** A task is watched until it reaches one of these. */
const USUAL = { calls: 100_000, ms: 150 }

/**
 * One that might come to an edit has to make these calls in this time. With so many on each side, a branch
 * that is taken at random once in 1,000 calls shows 993 times in 1,000. A full measurement takes longer.
 */
const NEAR_EDIT = { calls: 2500, ms: 10_000 }

/** A task may yet become so many times faster: after its first watch, and after a second more. */
const SPEED_UP = { cold: 10, warm: 1.5 }

export async function watchTasks(arms: TaskArm[], watch: Watch): Promise<boolean> {
  if (arms.some(({ program }) => program.needs.threads)) return false
  const children = arms.map(({ program, task }) =>
    watch.start(program, { mode: 'task', task, instrument: 'coverage' }),
  )
  await Promise.all(
    children.map(async (child) => {
      // What the hooks of the warm-up do is part of the task's set-up.
      await (await warmUpOf(child)).turn({ samples: 1 })
      await beginRun(child)
    }),
  )
  let calls = 0
  let spentMs = 0
  let callMs = 0

  /** Has all arms make the same calls, in turns that grow. */
  async function callUpTo(mostCalls: number, mostMs: number): Promise<void> {
    let turn = { samples: 0, began: 0 }
    const more = (cycle: number): boolean => {
      if (cycle > 0) {
        const busyMs = performance.now() - turn.began
        calls += turn.samples
        spentMs += busyMs
        callMs = busyMs / turn.samples
      }
      const affordable = Math.floor((mostMs - spentMs) / callMs)
      turn = {
        samples: Math.max(1, Math.min(3 * calls, mostCalls - calls, affordable)),
        began: performance.now(),
      }
      return cycle === 0 || (calls < mostCalls && spentMs + callMs < mostMs)
    }
    const players = children.map((child) => ({
      turn: () => child.ask({ type: 'turn', batch: 1, samples: turn.samples, ms: UNLIMITED }, 'turn'),
    }))
    await interleave(players, { together: () => true, more })
  }

  async function compareNow(): Promise<ReturnType<Watch['compare']>> {
    await Promise.all(children.map((child) => child.ask({ type: 'log' }, 'ready')))
    return watch.compare()
  }

  await callUpTo(USUAL.calls, USUAL.ms)
  const scripts = await compareNow()
  if (scripts === undefined) return false
  if (calls >= NEAR_EDIT.calls || !watch.isNearEdit(scripts)) return true
  const isHopeless = (speedUp: number): boolean =>
    (NEAR_EDIT.calls - calls) * callMs > speedUp * (NEAR_EDIT.ms - spentMs)
  if (isHopeless(SPEED_UP.cold)) return false
  await callUpTo(NEAR_EDIT.calls, spentMs + 1000)
  if (isHopeless(SPEED_UP.warm)) return false
  if (calls < NEAR_EDIT.calls) await callUpTo(NEAR_EDIT.calls, NEAR_EDIT.ms)
  return calls >= NEAR_EDIT.calls && (await compareNow()) !== undefined
}
