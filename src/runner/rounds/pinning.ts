import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { allowedCores } from '../../runtime/cores.js'
import { processStatus } from '../../runtime/process-status.js'
import type { Context } from '../context.js'
import { noticeOnce } from '../notices.js'
import { shuffled } from './order.js'

/** Where a player does its work. */
export interface Seat {
  /** The system's id of the thread. */
  thread: number
  /** Whether it needs other threads or processes too, and so more than one core. */
  threaded?: boolean
}

/**
 * Puts one thread of each of a round's processes on one core, so that they meet the same cache, clock speed and
 * neighbour. The threads that they have already started stay free.
 */
export class Seating {
  /** Why they did not share a core when they were last seated. */
  unpinned: string | undefined
  private readonly wanted: boolean
  private readonly core: number | undefined
  private pinned: number[] = []
  /** The core that they share. */
  private shared: number | undefined
  private readonly servers: Set<number> = new Set()

  /** `core` is the round's own, where rounds run side by side. */
  constructor(wanted: boolean, core?: number) {
    this.wanted = wanted
    this.core = core
  }

  async seat(seats: Seat[]): Promise<void> {
    if (seats.length < 2) return
    if (!this.wanted) this.unpinned = 'pinning is turned off'
    else if (seats.some(({ threaded }) => threaded)) {
      this.unpinned = 'the task uses other threads or processes'
      await this.free()
    } else if (this.pinned.length === 0)
      this.unpinned = await this.pin(shuffled(seats).map(({ thread }) => thread))
  }

  /** Puts a player's server on the core after the players' own, where those share one. So all servers share one too. */
  async seatServer(thread: number): Promise<void> {
    if (this.pinned.length === 0 || this.servers.has(thread)) return
    this.servers.add(thread)
    const cores = allowedCores()
    const core = cores[(cores.indexOf(this.shared as number) + 1) % cores.length]
    try {
      // One that a pinned player started has all its threads on that player's core.
      await pinTo(cores.join(), thread, ['-a'])
      await pinTo(String(core), thread)
    } catch {
      // It has ended meanwhile.
    }
  }

  /** Lets the processes warm up on a core each, unless the other cores belong to other rounds. */
  async spread(): Promise<void> {
    if (this.core === undefined) await this.free()
  }

  private async pin(threads: number[]): Promise<string | undefined> {
    if (process.platform !== 'linux') return 'this system has no way to pin a process'
    try {
      // Where the system has put the first is a core that it may use, and likely an idle one.
      const core = String(this.core ?? processStatus(threads[0]).core)
      await Promise.all(threads.map((thread) => pinTo(core, thread)))
      this.pinned = threads
      this.shared = Number(core)
      return undefined
    } catch (error) {
      const { code, path } = error as NodeJS.ErrnoException
      return code === 'ENOENT' && path === 'taskset' ? 'taskset is not installed' : 'the system refused it'
    }
  }

  /** Also frees the threads that were started meanwhile. A process that has ended needs no freeing. */
  private async free(): Promise<void> {
    const threads = this.pinned.splice(0)
    await Promise.allSettled(threads.map((thread) => pinTo(allowedCores().join(), thread, ['-a'])))
  }
}

export async function pinTo(cores: string, thread: number, flags: string[] = []): Promise<void> {
  await promisify(execFile)('taskset', [...flags, '-p', '-c', cores, String(thread)])
}

/** Says that a unit's processes do not share a core, once in a run for each cause. */
export function noticeUnpinned(name: string, cause: string | undefined, context: Context): void {
  if (cause !== undefined)
    noticeOnce(context, `${name} is not pinned to a core, so expect more noise: ${cause}`, cause)
}
