// Makes one unit of a group, whose arms are its rivals.
import { listed } from '../../text/lists.js'
import type { Arm, TaskArm, Unit } from '../arms.js'
import type { Context } from '../context.js'
import { probe } from '../discovery/probe.js'
import { sharedBy } from '../discovery/sharing.js'
import { mergeTraces } from '../discovery/trace.js'
import type { Script } from '../programs.js'
import { MOST_ALIVE } from '../rounds/order.js'

/**
 * The unit of the group `name`. Each rival gets a copy of its side, so that a failure, which names only a side, tells
 * whose it is. With `whole`, no two rivals are alive together.
 */
export async function contestOf(
  name: string,
  rivals: Unit[],
  whole: boolean,
  context: Context,
): Promise<Unit> {
  const arms = rivals.flatMap((unit) => unit.arms)
  const tasks = arms.filter((arm) => arm.kind === 'task')
  const uses = tasks.length > 0 && (whole ? { whole } : await usesOf(name, tasks, context))
  const withOwnSide = <Own extends Arm>(arm: Own): Own => ({
    ...arm,
    program: { ...arm.program, ...uses, side: { ...arm.program.side } },
  })
  return { name, arms: arms.map(withOwnSide) }
}

/** Calls each task once, to find out whether its script's processes would use the same files or addresses. */
async function usesOf(
  group: string,
  arms: TaskArm[],
  context: Context,
): Promise<Pick<Script, 'trace' | 'whole'>> {
  const [{ program }] = arms
  const tasks = arms.map(({ task }) => task)
  const probed = async (): Promise<Script> => ({
    ...program,
    trace: (await probe(program, tasks, context)).trace,
  })
  const sharedIn = (one: Script, other: Script): string[] => Object.values(sharedBy(one, other)).flat()
  const first = await probed()
  // Only a second process tells a fixed file from a temporary one.
  const shared = sharedIn(first, first).length > 0 ? sharedIn(first, await probed()) : []
  if (shared.length > 0)
    context.onNotice(
      `the rivals of ${group} share ${listed(shared)}, so they run one after the other; expect wider intervals`,
    )
  else if (arms.length > MOST_ALIVE)
    context.onNotice(
      `${group} has ${arms.length} rivals, and at most ${MOST_ALIVE} take turns together; for narrower intervals, choose fewer with --filter`,
    )
  return { trace: mergeTraces([program.trace, first.trace]), whole: shared.length > 0 }
}
