import type { Ranking } from '../analysis/rankings/rank.js'
import { formatCount, UNKNOWN } from '../text/units.js'
import type { Table } from './blocks.js'

/** A row for each rival, fastest first. The names lose the group's, which heads the table. */
export function rankingTable({ group, benchmarks }: Ranking): Table {
  const rows = benchmarks.map(({ name, rank, ratio, low, high }, i) => {
    const isTied = benchmarks.some((other, j) => j !== i && other.rank === rank)
    const own = name.startsWith(`${group} > `) ? name.slice(`${group} > `.length) : name
    return [
      { text: own, tone: rank === 1 ? ('good' as const) : undefined },
      isTied ? `${rank} (tie)` : String(rank),
      timesText(ratio),
      i === 0 ? UNKNOWN : `${timesText(low)} to ${timesText(high)}`,
    ]
  })
  return { kind: 'table', header: [`ranking of ${group}`, 'rank', 'time', 'interval'], textColumns: 2, rows }
}

function timesText(ratio: number): string {
  return `${ratio < 99.95 ? ratio.toFixed(ratio < 9.995 ? 2 : 1) : formatCount(Math.round(ratio))}×`
}
