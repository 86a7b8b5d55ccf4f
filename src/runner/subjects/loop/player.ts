import { type Report, UNLIMITED } from '../../protocol.js'
import type { Player } from '../../rounds/interleave.js'
import type { Seat, Seating } from '../../rounds/pinning.js'
import type { ScriptProcess } from '../../script-process.js'
import type { LoadPlaces } from './places.js'

/** How many milliseconds a turn may take: for the process that leads a cycle, and for those that follow it. */
export interface LoopTurnLength {
  leadingMs: number
  followingMs(): number
}

/** What the players of one round share. */
export interface LoopTable {
  length: LoopTurnLength
  seating: Seating
  places: LoadPlaces
}

/**
 * A script's recorder loops as a player. It makes as many iterations as the leader did, so that all stay at one
 * place in their scripts. `onEnd` gets what it said in place of a turn.
 */
export function loopPlayer(
  child: ScriptProcess,
  threaded: boolean,
  { length: { leadingMs, followingMs }, seating, places }: LoopTable,
  onEnd?: (report: Report | undefined) => void,
): Player<number> {
  return {
    async ready(): Promise<Seat | undefined> {
      const report = await child.next()
      if (report?.type !== 'ready') return void onEnd?.(report)
      places.move(child)
      return { thread: child.pid, threaded: threaded || report.threaded }
    },
    async turn(_, lead): Promise<number | undefined> {
      const load = places.turnOf(child)
      if (load === undefined) return 0
      const ms = lead ? followingMs() : leadingMs
      child.tell({ type: 'turn', batch: 1, samples: lead || UNLIMITED, ms, load })
      const report = await child.next()
      if (report?.type !== 'iterated') {
        places.leave(child)
        return void onEnd?.(report)
      }
      places.move(child, report.place)
      if (report.place?.server !== undefined) await seating.seatServer(report.place.server)
      return report.samples
    },
  }
}
