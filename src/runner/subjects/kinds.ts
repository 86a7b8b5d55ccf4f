import type { Arm, Unit } from '../arms.js'
import { commandRounds } from './command/rounds.js'
import type { SubjectKind } from './kind.js'
import { loopProfiling } from './loop/profile.js'
import { loopRounds } from './loop/rounds.js'
import { watchLoops } from './loop/watch.js'
import { taskProfiling } from './task/profile.js'
import { taskRounds } from './task/rounds.js'
import { watchTasks } from './task/watch.js'

const KINDS: { [Kind in Arm['kind']]: SubjectKind<Extract<Arm, { kind: Kind }>> } = {
  task: { rounds: taskRounds, runsSameCode: watchTasks, profiling: taskProfiling },
  loop: { rounds: loopRounds, runsSameCode: watchLoops, profiling: loopProfiling },
  command: { rounds: commandRounds, profiling: () => 'a command cannot be profiled' },
}

export function kindOf({ arms }: Unit): SubjectKind {
  return KINDS[arms[0].kind]
}
