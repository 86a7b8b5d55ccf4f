import { median } from '../../src/statistics/descriptive.js'

/** One comparison of a library with its planted copy. */
export interface Trial {
  /** All that was chosen for it. A trial is not made again. */
  key: string
  library: string
  kind: string
  planted: string
  verdict: string
  ratio: number | null
  /** The planted function's place among the causes, from 1, or 0 where it is not among them. */
  rank: number
  causes: string[]
  /** Whether the planted function is among the edits that ran. */
  listed?: boolean
  /** How many other functions are named. */
  others: number
  /** From the start of profiling to the end of the command. */
  extraSeconds: number | null
}

/** Only a benchmark that is `slower` is profiled, so the shares are of those. */
export function tableOf(trials: Trial[]): string {
  const row = (label: string, own: Trial[]): string => {
    const slower = own.filter(({ verdict }) => verdict === 'slower')
    if (slower.length === 0) return `| ${label} | ${own.length} | 0 |${' - |'.repeat(7)}`
    const share = (count: number): string => `${count} (${Math.round((100 * count) / slower.length)}%)`
    const within = (most: number): string =>
      share(slower.filter(({ rank }) => rank > 0 && rank <= most).length)
    const seconds = slower.flatMap(({ extraSeconds }) => extraSeconds ?? [])
    const cells = [
      label,
      own.length,
      slower.length,
      `${((median(slower.map(({ ratio }) => ratio ?? 1)) - 1) * 100).toFixed(0)}%`,
      within(1),
      within(3),
      share(slower.filter(({ listed }) => listed).length),
      slower.filter(({ causes }) => causes.length === 0).length,
      slower.filter(({ others }) => others > 0).length,
      `${median(seconds).toFixed(1)} s, at most ${Math.max(...seconds).toFixed(1)}`,
    ]
    return `| ${cells.join(' | ')} |`
  }
  const rowsBy = (key: 'library' | 'kind'): string[] =>
    [...new Set(trials.map((trial) => trial[key]))].map((label) =>
      row(
        label,
        trials.filter((trial) => trial[key] === label),
      ),
    )
  return [
    '| plants | trials | slower | median change | first | in the first three | among the edits | none named | another function named | extra time |',
    `|${' --- |'.repeat(10)}`,
    ...rowsBy('library'),
    ...rowsBy('kind'),
    row('all', trials),
  ].join('\n')
}
