// Profiles a script's own recorder loops, from their start, as they were measured.
import type { Benchmark } from '../../../analysis/measurements.js'
import { benchmarksIn } from '../../../recordings/load.js'
import { sum } from '../../../statistics/descriptive.js'
import type { LoopArm } from '../../arms.js'
import { PROFILED_TURN_MS, type ProfilePlan } from '../../causes/plan.js'
import type { Profiled } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import { ScriptFailure } from '../../script-failure.js'
import type { ScriptProcess } from '../../script-process.js'
import type { Profiling } from '../kind.js'
import { loopPlayer } from './player.js'
import { collectFiles, prepareFolder } from './recordings.js'

export function loopProfiling(arms: LoopArm[]): Profiling<LoopArm> | string {
  if (!arms.every(({ recorded }) => recorded.sequential))
    return 'a loop that cannot take turns is not profiled'
  const threaded = arms.some(({ recorded }) => recorded.threaded)
  return {
    purposeOf: () => ({ mode: 'loop', instrument: 'profiler' }),
    profile: (children, plan) => profileLoops(children, threaded, plan),
    recordedBy(arm, out): Promise<Benchmark[]> {
      prepareFolder(arm, out)
      collectFiles(arm.program.side, arm.recorded.elsewhere, out)
      return benchmarksIn(out)
    },
  }
}

async function profileLoops(
  children: ScriptProcess[],
  threaded: boolean,
  plan: ProfilePlan,
): Promise<Profiled[]> {
  let end = 0
  const length = { leadingMs: PROFILED_TURN_MS, followingMs: (): number => end - performance.now() }
  const players = children.map((child): Player<number, Profiled> => {
    let profile: Profiled | undefined
    const player = loopPlayer(child, threaded, length, (report) => {
      if (report?.type !== 'profile')
        throw new ScriptFailure(child.side, { kind: 'left-early' }, child.output)
      profile = report
    })
    return { ...player, finish: async () => profile ?? child.ask({ type: 'next' }, 'profile') }
  })
  const more = (cycle: number): boolean => {
    if (cycle === 0) {
      const { warmUpMs, turnsMs } = plan.divideTime()
      end = performance.now() + warmUpMs + turnsMs
    }
    return performance.now() + sum(plan.callMs) < end
  }
  return (await interleave(players, { pin: plan.pin, more })).results
}
