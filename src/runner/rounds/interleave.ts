// Lockstep: the one loop in which processes take turns, whether they are warmed up, timed, watched or profiled.
import { shuffled } from './order.js'
import { pinTogether } from './pinning.js'

/** Where a player does its work. */
export interface Seat {
  /** The system's id of the thread. */
  thread: number
  /** Whether it needs other threads or processes too, and so more than one core. */
  threaded?: boolean
}

/** Something that can get ready, take turns and finish. */
export interface Player<Turn, Result = void> {
  /** Waits until it can take a turn. It gives no seat where it has ended already. */
  ready?(): Promise<Seat | undefined>
  /** Takes its turn of a cycle, given the turn that led the cycle. It gives nothing once it has no more. */
  turn(cycle: number, lead: Turn | undefined): Promise<Turn | undefined>
  finish?(): Promise<Result>
}

export interface Play {
  /** Whether to put the players on one core. */
  pin?: boolean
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
  const unpinned = await seatTogether(
    seats.filter((seat) => seat !== undefined),
    play.pin === true,
  )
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

/** Returns why the seats are not put on one core, where they are not. */
async function seatTogether(seats: Seat[], wanted: boolean): Promise<string | undefined> {
  if (seats.length < 2) return undefined
  if (!wanted) return 'pinning is turned off'
  if (seats.some(({ threaded }) => threaded)) return 'the task uses other threads or processes'
  return pinTogether(shuffled(seats).map(({ thread }) => thread))
}
