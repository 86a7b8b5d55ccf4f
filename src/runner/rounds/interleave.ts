// Lockstep: the one loop in which processes take turns, whether they are warmed up, timed, watched or profiled.
import { shuffled } from './order.js'
import { type Seat, Seating } from './pinning.js'

/** Something that can get ready, take turns and finish. */
export interface Player<Turn, Result = void> {
  /** Waits until it can take a turn. It gives no seat where it has ended already. */
  ready?(): Promise<Seat | undefined>
  /** Takes its turn of a cycle, given the turn that led the cycle. It gives nothing once it has no more. */
  turn(cycle: number, lead: Turn | undefined): Promise<Turn | undefined>
  finish?(): Promise<Result>
}

export interface Play {
  /** Whether to put the players on one core, or the seating that they keep from play to play. */
  pin?: boolean | Seating
  /** Whether a cycle's turns are taken at once. Otherwise they follow each other, in random order. */
  together?(pinned: boolean): boolean
  /** Whether to begin the cycle of this number, from 0. By default they go on while a player does. */
  more?(cycle: number): boolean
}

export interface Played<Result> {
  /** In the order of the players. */
  results: Result[]
  /** Why they did not share a core. */
  unpinned?: string
}

export async function interleave<Turn, Result>(
  players: Player<Turn, Result>[],
  play: Play,
): Promise<Played<Result>> {
  const seats = await Promise.all(players.map((player) => player.ready?.()))
  const playing = new Set(players.filter((player, i) => player.ready === undefined || seats[i] !== undefined))
  const seating = play.pin instanceof Seating ? play.pin : new Seating(play.pin === true)
  await seating.seat(seats.filter((seat) => seat !== undefined))
  const { unpinned } = seating
  const together = play.together?.(unpinned === undefined)
  for (let cycle = 0; playing.size > 0 && (play.more?.(cycle) ?? true); cycle++) {
    let lead: Turn | undefined
    const take = async (player: Player<Turn, Result>): Promise<void> => {
      const turn = await player.turn(cycle, lead)
      if (turn === undefined) playing.delete(player)
      lead ??= turn
    }
    const order = shuffled([...playing])
    if (together) await Promise.all(order.map(take))
    else for (const player of order) await take(player)
  }
  return {
    results: await Promise.all(players.map((player) => player.finish?.() as Promise<Result>)),
    unpinned,
  }
}
