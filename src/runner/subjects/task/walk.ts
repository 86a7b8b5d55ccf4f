// Leads a round's processes through their script side by side, from task to task and from stage to stage.
import type { Extent, Stage, Stated } from '../../../harnesses/host.js'
import type { Begin, Purpose } from '../../protocol.js'
import type { Cast } from '../../rounds/order.js'
import type { Seat, Seating } from '../../rounds/pinning.js'
import { ScriptFailure } from '../../script-failure.js'
import type { ScriptProcess } from '../../script-process.js'
import type { Stop } from './lineup.js'

/** The processes at one task. */
export class Visit {
  readonly children: ScriptProcess[]
  /** The index of each one's arm. */
  readonly arms: number[]
  readonly seating: Seating
  /** What the scripts state. Where they differ, it is the less, for which both have inputs. */
  readonly stated: Stated
  /** How many tasks have run before this one. */
  readonly after: number
  readonly isLast: boolean
  private isWarmingUp = false

  constructor(
    { children, arms }: Cast,
    seating: Seating,
    stated: (Stated | undefined)[],
    after: number,
    isLast: boolean,
  ) {
    this.children = children
    this.arms = arms
    this.seating = seating
    this.stated = { warmup: leastOf(stated, 'warmup'), run: leastOf(stated, 'run') }
    this.after = after
    this.isLast = isLast
  }

  /** Begins the task. With a warm-up, it waits for that stage's hooks. */
  async begin(how: Omit<Begin, 'type'>): Promise<void> {
    this.isWarmingUp = how.warmUp
    await this.seating.spread()
    for (const child of this.children) child.tell({ type: 'begin', ...how })
    if (how.warmUp) await Promise.all(this.children.map((child) => child.expect('ready')))
  }

  /** Ends a process's warm-up, if it has one, and waits for the hooks of its run. */
  async beginRun(child: ScriptProcess, threaded = false): Promise<Seat> {
    if (this.isWarmingUp) child.tell({ type: 'next' })
    const { thread = child.pid } = await child.expect('ready')
    return { thread, threaded }
  }

  /** Ends the run of a task of which nothing is kept. */
  async leave(): Promise<void> {
    await Promise.all(this.children.map((child) => child.ask({ type: 'next', last: this.isLast }, 'done')))
  }
}

/** Where a walk failed, and how many tasks had run before. */
export interface Halt {
  stop: Stop
  after: number
  error: ScriptFailure
}

/** What the process of the arm at this index is started for. */
export function purposeOf(
  stops: Stop[],
  arm: number,
  instrument: Extract<Purpose, { mode: 'task' }>['instrument'],
): Purpose {
  return { mode: 'task', tasks: stops.map(({ tasks }) => tasks[arm]), instrument }
}

/** Calls `visit` at each stop that all processes come to, until one of them fails. */
export async function walk(
  cast: Cast,
  stops: Stop[],
  seating: Seating,
  visit: (visit: Visit, stop: Stop) => Promise<void>,
): Promise<Halt | undefined> {
  const { children, arms } = cast
  const open = new Map(stops.map((stop) => [stop.tasks[arms[0]], stop]))
  for (let after = 0; open.size > 0; after++) {
    let [stop] = open.values()
    try {
      const reached = await Promise.all(children.map((child) => child.expect('reached')))
      // Benches that run side by side may come to their tasks in any order.
      stop = open.get(reached[0].task) ?? stop
      const tasks = arms.map((arm) => stop.tasks[arm])
      const astray = children.find((_, i) => reached[i].task !== tasks[i])
      if (astray !== undefined) throw new ScriptFailure(astray.side, { kind: 'left-early' }, astray.output)
      open.delete(tasks[0])
      const stated = reached.map((each) => each.stated)
      await visit(new Visit(cast, seating, stated, after, open.size === 0), stop)
    } catch (error) {
      if (error instanceof ScriptFailure) return { stop, after, error }
      throw error
    }
  }
  return undefined
}

function leastOf(all: (Stated | undefined)[], stage: Stage): Extent {
  const least = (key: keyof Extent): number | undefined => {
    const values = all.flatMap((stated) => stated?.[stage][key] ?? [])
    return values.length === 0 ? undefined : Math.min(...values)
  }
  return { calls: least('calls'), ms: least('ms') }
}
