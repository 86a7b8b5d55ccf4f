import type { Judgement } from '../analysis/comparison.js'
import { formatTime } from '../text/units.js'
import type { Block } from './blocks.js'

export function causeBlocks({ comparison }: Judgement): Block[] {
  const items = comparison.benchmarks.flatMap(({ name, causes }) =>
    causes.map((cause) => `${name}: ${cause.function} ${formatTime(cause.change)} a call`),
  )
  return items.length === 0 ? [] : [{ kind: 'list', items }]
}
