// Joins the recordings of one benchmark into its replicates.
import { coveredTime, type Replicate } from '../analysis/measurements.js'
import { mergeMeasurements } from '../analysis/merge.js'
import { type Member, teamsOf } from '../analysis/together.js'
import { groupBy } from '../interchange/groups.js'
import { sum } from '../statistics/descriptive.js'

/** A replicate, with the id of each process in it. */
export interface Joined {
  replicate: Replicate
  processes: string[]
}

/** The recordings of one process are one replicate, and so are those of processes that made one test together. */
export function joinRecordings(recordings: Member[], inRounds: boolean): Joined[] {
  const byProcess = groupBy(recordings, ({ replicate }) => replicate.process)
  const teams = teamsOf([...byProcess.values()].map(joinProcess), inRounds)
  return teams.map(({ members, overlap }) => {
    const processes = members.map(({ replicate }) => replicate.process)
    const replicate = pooled(members)
    const parts = processes.flatMap((process) => byProcess.get(process) ?? [])
    const busyMs = sum(parts.map((part) => coveredTime(part.replicate.measurements.spans)))
    const atOnce = busyMs / coveredTime(replicate.measurements.spans) || 1
    return { replicate: { ...replicate, atOnce, overlap }, processes }
  })
}

function joinProcess(recordings: Member[]): Member {
  const origins = recordings.flatMap(({ origin }) => origin ?? [])
  const last = origins.reduce((end, { life }) => Math.max(end, life[1]), -Infinity)
  return {
    replicate: pooled(recordings),
    origin: origins[0] && { ...origins[0], life: [origins[0].life[0], last] },
  }
}

function pooled(members: Member[]): Replicate {
  const measurements = mergeMeasurements(members.map(({ replicate }) => replicate.measurements))
  return { ...members[0].replicate, measurements }
}
