import type { LoopArm, Unit } from '../../arms.js'
import type { Watch, Watched } from '../../same-code/watching.js'

/** Runs each script to its end, and alone, since two copies of it may not get on. */
export async function watchLoops(
  [unit]: Unit<LoopArm>[],
  watch: Watch,
): Promise<Map<Unit<LoopArm>, Watched>> {
  for (const { program } of unit.arms) await watch.start(program, { mode: 'whole' }).end()
  const traces = watch.compare()
  return new Map(traces && [[unit, { difference: traces.ofScript(), findings: [] }]])
}
