import { median } from '../../src/statistics/descriptive.js'

/** One comparison. */
export interface Trial {
  node: string
  machine: string
  harness: string
  case: string
  group: string
  workload: string
  verdict: string
  ratio: number | null
  low: number | null
  high: number | null
  pairs: number
  seconds: number
  warnings: string[]
  /** What plain tinybench made of it, where it was run. */
  plain?: string
}

/** One row for each Node version, harness, case, group of workloads and machine. */
export function tableOf(trials: Trial[]): string {
  const rows = new Map<string, Trial[]>()
  for (const trial of trials) {
    const key = [trial.node, trial.harness, trial.case, trial.group, trial.machine].join(' | ')
    rows.set(key, [...(rows.get(key) ?? []), trial])
  }
  const header =
    'Node | harness | case | workloads | machine | verdicts | median change | median time | longest | plain tinybench'
  const lines = [...rows].map(([key, all]) => {
    const seconds = all.map((trial) => trial.seconds)
    return [
      key,
      counts(all.map(({ verdict }) => verdict)),
      `${(100 * (median(all.flatMap(({ ratio }) => ratio ?? [])) - 1)).toFixed(1)}%`,
      `${median(seconds).toFixed(1)} s`,
      `${Math.max(...seconds).toFixed(1)} s`,
      counts(all.flatMap(({ plain }) => plain ?? [])),
    ].join(' | ')
  })
  return [header, header.replace(/[^|]+/g, ' --- ').trim(), ...lines.sort()]
    .map((line) => `| ${line} |`)
    .join('\n')
}

function counts(verdicts: string[]): string {
  return [...new Set(verdicts)]
    .sort()
    .map((verdict) => `${verdicts.filter((other) => other === verdict).length} ${verdict}`)
    .join(', ')
}
