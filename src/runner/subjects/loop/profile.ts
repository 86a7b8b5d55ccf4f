// Profiles a script's own recorder loops, from their start, as they were measured.
import type { Benchmark } from '../../../analysis/measurements.js'
import { benchmarksIn } from '../../../recordings/load.js'
import { sum } from '../../../statistics/descriptive.js'
import { contrastOf, type LoopArm, type Unit } from '../../arms.js'
import { type Change, PROFILED_TURN_MS, type ProfilePlan, type Profiling } from '../../causes/plan.js'
import type { Profiled, ProfiledCalls } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import { Seating } from '../../rounds/pinning.js'
import { ScriptFailure } from '../../script-failure.js'
import type { ScriptProcess } from '../../script-process.js'
import { LoadPlaces } from './places.js'
import { loopPlayer } from './player.js'
import { collectFiles, prepareFolder } from './recordings.js'

/** A process that makes as many iterations as the one before it may take this many milliseconds for them. */
const FOLLOWING_MS = 1000

export function loopProfiling(
  [unit]: Unit<LoopArm>[],
  changes: Change[],
): { changes: Change[]; how: Profiling | string }[] {
  const arms = contrastOf(unit) ?? unit.arms
  const loads = arms.flatMap(({ recorded }) => recorded.load ?? [])
  if (loads.some(({ served }) => served))
    return [{ changes, how: "the script's server is another process, which --server can start and profile" }]
  if (arms.length > 1 && !arms.every(({ recorded }) => recorded.sequential))
    return [{ changes, how: 'a loop that cannot take turns is not profiled' }]
  const threaded = arms.some(({ recorded }) => recorded.threaded)
  const how: Profiling = {
    launches: arms.map(({ program }) => ({
      script: program,
      purpose: { mode: 'loop', instrument: 'profiler' },
    })),
    // Nothing tells when the last of a script's loops has begun, and a cause may lie late in a loop.
    // A load's warm-up may outlast the usual time.
    length:
      arms[0].benchmarks.length > 1 || loads.length > 0 || changes.some(({ changed }) => changed)
        ? 'all'
        : 'usual',
    profile: ({ children }, plan) => profileLoops(children, threaded, plan),
    async namer(side, out): Promise<(calls: ProfiledCalls) => string | undefined> {
      const arm = arms[side]
      if (arm.benchmarks.length === 1) return () => arm.benchmarks[0]
      prepareFolder(arm, out)
      collectFiles(arm.program.side, arm.recorded.elsewhere, out)
      const benchmarks = await benchmarksIn(out)
      return (calls) => runningAt(calls, benchmarks)
    },
  }
  return [{ changes, how }]
}

/** The benchmark that alone ran at the time of some calls. A recorder does not tell the runner its name. */
function runningAt({ at = NaN }: ProfiledCalls, benchmarks: Benchmark[]): string | undefined {
  const running = benchmarks.filter(({ replicates }) =>
    replicates.some(({ measurements }) => measurements.spans.some(([from, to]) => from <= at && at <= to)),
  )
  return running.length === 1 ? running[0].name : undefined
}

async function profileLoops(
  children: ScriptProcess[],
  threaded: boolean,
  plan: ProfilePlan,
): Promise<Profiled[]> {
  const { warmUpMs, turnsMs } = plan.divideTime()
  let end = 0
  const length = { leadingMs: PROFILED_TURN_MS, followingMs: (): number => FOLLOWING_MS }
  const table = { length, seating: new Seating(plan.pin), places: new LoadPlaces() }
  const players = children.map((child): Player<number, Profiled> => {
    let profile: Profiled | undefined
    const player = loopPlayer(child, threaded, table, (report) => {
      if (report?.type !== 'profile')
        throw new ScriptFailure(child.side, { kind: 'left-early' }, child.output)
      profile = report
    })
    return { ...player, finish: async () => profile ?? child.ask({ type: 'next' }, 'profile') }
  })
  const more = (cycle: number): boolean => {
    // The first turn may hold the rest of the script's set-up.
    if (cycle === 1) end = performance.now() + warmUpMs + turnsMs
    return cycle <= 1 || performance.now() + sum(plan.callMs) < end
  }
  return (await interleave(players, { pin: table.seating, more })).results
}
