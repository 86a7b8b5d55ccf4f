import { existsSync, readFileSync } from 'node:fs'
import { groupBy } from '../../src/interchange/groups.js'
import { median } from '../../src/statistics/descriptive.js'
import type { KeptPair } from './pairs.js'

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
  pairs: KeptPair[]
  seconds: number
  warnings: string[]
  /** What plain tinybench made of it, where it was run. */
  plain?: string
}

export function readTrials(file: string): Trial[] {
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n') : []
  return lines.filter(Boolean).map((line) => JSON.parse(line))
}

/** One row for each Node version, harness, case, group of workloads and machine, with these `columns`. */
export function tableOf(trials: Trial[], columns: string, cellsOf: (trials: Trial[]) => string[]): string {
  const rows = groupBy(trials, (trial) =>
    [trial.node, trial.harness, trial.case, trial.group, trial.machine].join(' | '),
  )
  const header = `Node | harness | case | workloads | machine | ${columns}`
  const lines = [...rows].map(([key, all]) => [key, ...cellsOf(all)].join(' | '))
  return [header, header.replace(/[^|]+/g, ' --- ').trim(), ...lines.sort()]
    .map((line) => `| ${line} |`)
    .join('\n')
}

/** What a calibration measured. */
export function resultsTable(trials: Trial[]): string {
  return tableOf(trials, 'verdicts | median change | median time | longest | plain tinybench', (all) => {
    const seconds = all.map((trial) => trial.seconds)
    return [
      counts(all.map(({ verdict }) => verdict)),
      `${(100 * (median(all.flatMap(({ ratio }) => ratio ?? [])) - 1)).toFixed(1)}%`,
      `${median(seconds).toFixed(1)} s`,
      `${Math.max(...seconds).toFixed(1)} s`,
      counts(all.flatMap(({ plain }) => plain ?? [])),
    ]
  })
}

export function counts(verdicts: string[]): string {
  return [...new Set(verdicts)]
    .sort()
    .map((verdict) => `${verdicts.filter((other) => other === verdict).length} ${verdict}`)
    .join(', ')
}
