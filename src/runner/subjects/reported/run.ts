// Runs some scripts that time themselves at the same time.
import type { ReportedArm } from '../../arms.js'
import type { Profiled, TimingReport } from '../../protocol.js'
import { interleave, type Player } from '../../rounds/interleave.js'
import type { Seating } from '../../rounds/pinning.js'
import type { ScriptProcess } from '../../script-process.js'

/** What a script said through its channel, up to its end or its profile. */
export interface Ending {
  timing?: TimingReport
  profile?: Profiled
}

/** Each has a single turn, its whole run. On one core, the system cuts that into shorter ones. */
export async function runAtOnce(children: ScriptProcess[], seating: Seating): Promise<Ending[]> {
  const players = children.map((child): Player<never, Ending> => {
    const ending: Ending = {}
    return {
      ready: async () => (await child.expect('ready')) && { thread: child.pid },
      async turn(): Promise<undefined> {
        child.tell({ type: 'next' })
        for (let report = await child.next(); report !== undefined; report = await child.next()) {
          if (report.type === 'timing') ending.timing = report
          if (report.type === 'profile') return void Object.assign(ending, { profile: report })
        }
      },
      finish: async () => ending,
    }
  })
  return (await interleave(players, { pin: seating, together: () => true })).results
}

/** Whether two runs of these scripts, also of one side, could get in each other's way. */
export function needMachine(arms: ReportedArm[]): boolean {
  return arms.some(({ program: { whole, trace } }) => {
    const written = [...trace.write].filter((path) => !path.startsWith('/dev/'))
    return whole || written.length + trace.change.size + trace.connect.size + trace.bind.size > 0
  })
}
