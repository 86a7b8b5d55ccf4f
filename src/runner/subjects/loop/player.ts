import { type Report, UNLIMITED } from '../../protocol.js'
import type { Player } from '../../rounds/interleave.js'
import type { Seat } from '../../rounds/pinning.js'
import type { ScriptProcess } from '../../script-process.js'

/** How many milliseconds a turn may take: for the process that leads a cycle, and for those that follow it. */
export interface LoopTurnLength {
  leadingMs: number
  followingMs(): number
}

/**
 * A script's recorder loops as a player. It makes as many iterations as the leader did, so that all stay at one
 * place in their scripts. `onEnd` gets what it said in place of a turn.
 */
export function loopPlayer(
  child: ScriptProcess,
  threaded: boolean,
  { leadingMs, followingMs }: LoopTurnLength,
  onEnd?: (report: Report | undefined) => void,
): Player<number> {
  return {
    async ready(): Promise<Seat | undefined> {
      const report = await child.next()
      if (report?.type === 'ready') return { thread: child.pid, threaded: threaded || report.threaded }
      return void onEnd?.(report)
    },
    async turn(_, lead): Promise<number | undefined> {
      child.tell({ type: 'turn', batch: 1, samples: lead ?? UNLIMITED, ms: lead ? followingMs() : leadingMs })
      const report = await child.next()
      return report?.type === 'iterated' ? report.samples : void onEnd?.(report)
    },
  }
}
