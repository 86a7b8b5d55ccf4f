import type { LoopArm } from '../../arms.js'
import type { Watch } from '../../same-code/watching.js'

/** Runs each script to its end, and alone, since two copies of it may not get on. */
export async function watchLoops(arms: LoopArm[], watch: Watch): Promise<boolean> {
  if (arms.some(({ program }) => program.needs.threads)) return false
  for (const { program } of arms) await watch.start(program, { mode: 'whole' }).end()
  return watch.compare() !== undefined
}
