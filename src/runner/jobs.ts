import type { Unit } from './plan.js'
import { commandRounds } from './rounds/command.js'
import type { JobOptions } from './rounds/options.js'
import { recordingRounds } from './rounds/recording.js'
import { taskRounds } from './rounds/task.js'
import { runsSameCode } from './same-code/detect.js'
import { passesShortCheck } from './same-code/short-check.js'
import type { Job, JobStatus } from './schedule.js'
import { ScriptFailure } from './script-process.js'

export function createJob(unit: Unit, options: JobOptions): Job {
  const [{ script, task }] = unit.members
  const rounds = task !== undefined ? taskRounds : script.isCommand ? commandRounds : recordingRounds
  const step = rounds(unit, options)
  const isSame = async (): Promise<boolean> =>
    (await runsSameCode(unit.members, options)) && passesShortCheck(unit, rounds, options)
  return {
    name: unit.name,
    mostRounds: options.processes,
    async round(number: number): Promise<JobStatus> {
      if (number === 1 && !options.measureAll && (await isSame())) {
        options.onSameCode()
        return { outcome: 'unchanged', sameCode: true, settled: true }
      }
      try {
        return await step(number)
      } catch (error) {
        if (!(error instanceof ScriptFailure)) throw error
        options.onFailure(unit.name, error)
        // A broken baseline must not hide whether the head works.
        const rest = unit.members.filter((member) => member.script.side !== error.side)
        if (number === 1 && rest.length > 0) await createJob({ ...unit, members: rest }, options).round(1)
        return { outcome: 'failed', settled: true }
      }
    },
  }
}
