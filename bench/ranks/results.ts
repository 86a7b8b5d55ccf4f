import { groupBy } from '../../src/interchange/groups.js'
import { median } from '../../src/statistics/descriptive.js'

/** One run of five rivals. */
export interface Trial {
  node: string
  tool: string
  case: 'apart' | 'equal'
  order: 'given' | 'reversed'
  workload: string
  /** Each rival's time over the fastest's, from the one with the least work on. */
  ratios: number[]
  /** In the same order. A plain harness gives neither ranks nor rounds. */
  ranks?: number[]
  rounds?: number
  seconds: number
  warnings?: string[]
}

/** One row for each Node version, case and tool, and each value of the field `by`. */
export function resultsTable(trials: Trial[], by: 'order' | 'workload'): string {
  const header = `Node | rivals | tool | ${by} | right | slowest over fastest: median | most | median time | longest`
  const rows = groupBy(trials, (trial) => [trial.node, trial.case, trial.tool, trial[by]].join(' | '))
  const lines = [...rows].map(([key, all]) => {
    const judged = all.flatMap((trial) => isRight(trial) ?? [])
    const [spans, seconds] = [all.map(({ ratios }) => Math.max(...ratios)), all.map((trial) => trial.seconds)]
    return [
      key,
      judged.length === 0 ? `no ties, in ${all.length}` : `${judged.filter(Boolean).length} of ${all.length}`,
      ...[median(spans), Math.max(...spans)].map((span) => span.toFixed(3)),
      ...[median(seconds), Math.max(...seconds)].map((time) => `${time.toFixed(1)} s`),
    ].join(' | ')
  })
  return [header, header.replace(/[^|]+/g, ' --- ').trim(), ...lines.sort()]
    .map((line) => `| ${line} |`)
    .join('\n')
}

/** Whether rivals that are apart are in their order, each with a rank of its own, or equal ones all tie. */
export function isRight({ case: name, ratios, ranks }: Trial): boolean | undefined {
  if (name === 'equal') return ranks?.every((rank) => rank === 1)
  return (ranks ?? ratios).every((value, i, all) => i === 0 || value > all[i - 1])
}
