import { groupBy } from '../../interchange/groups.js'
import type { Arm, Unit } from '../arms.js'
import { commandRounds } from './command/rounds.js'
import type { SubjectKind } from './kind.js'
import { loopProfiling } from './loop/profile.js'
import { loopRounds } from './loop/rounds.js'
import { watchLoops } from './loop/watch.js'
import { reportedProfiling } from './reported/profile.js'
import { countReported, reportedRounds } from './reported/rounds.js'
import { watchReported } from './reported/watch.js'
import { serverProfiling } from './server/profile.js'
import { ServerRounds } from './server/rounds.js'
import { lineupOf, taskTeams } from './task/lineup.js'
import { taskProfiling } from './task/profile.js'
import { TaskRounds } from './task/rounds.js'
import { watchTasks } from './task/watch.js'

const KINDS: { [Kind in Arm['kind']]: SubjectKind<Extract<Arm, { kind: Kind }>> } = {
  task: {
    teams: taskTeams,
    countCalled: (team, isolate) => lineupOf(team, isolate).length,
    rounds: (...args) => new TaskRounds(...args),
    watch: watchTasks,
    profiling: taskProfiling,
  },
  loop: { rounds: loopRounds, watch: watchLoops, profiling: loopProfiling },
  reported: {
    countCalled: countReported,
    rounds: reportedRounds,
    watch: watchReported,
    profiling: reportedProfiling,
  },
  server: {
    teams: (units) => [
      ...groupBy(units, ({ arms }) => arms.map(({ program }) => program.side.role).join()).values(),
    ],
    // Starting and warming it takes nearly as long as one more request.
    countCalled: (team) => team.length + 0.75,
    rounds: (...args) => new ServerRounds(...args),
    profiling: serverProfiling,
  },
  command: {
    countCalled: ([{ arms }]) => arms[0].benchmarks.length,
    rounds: commandRounds,
    profiling: (_, changes) => [{ changes, how: 'a command cannot be profiled' }],
  },
}

export function kindOf({ arms }: Unit): SubjectKind {
  return KINDS[arms[0].kind] as SubjectKind
}

/** Sorts units into the teams that may share their processes. With `isolate`, none do. */
export function teamsOf(units: Unit[], isolate: boolean): Unit[][] {
  return [...groupBy(units, kindOf)].flatMap(([{ teams }, own]) =>
    teams === undefined || isolate ? own.map((unit) => [unit]) : teams(own),
  )
}
