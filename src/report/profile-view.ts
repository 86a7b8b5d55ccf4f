import type { TopFunction } from '../analysis/causes/types.js'
import { formatShare, formatTime } from '../text/units.js'
import type { Block } from './blocks.js'
import { shortName, sourceOf } from './cause-view.js'

/** A table of top functions for each benchmark that has them. */
export function profileBlocks(benchmarks: { name: string; topFunctions?: TopFunction[] }[]): Block[] {
  return benchmarks.flatMap(({ name, topFunctions }): Block | Block[] => {
    if (topFunctions === undefined) return []
    if (topFunctions.length === 0)
      return {
        kind: 'text',
        text: `${name}: its calls were too few and too short to be sampled`,
        tone: 'quiet',
      }
    return {
      kind: 'table',
      header: [`top functions of ${name}`, 'source', 'self', 'a call', 'total', 'a call'],
      textColumns: 2,
      rows: topFunctions.map((each) => [
        shortName(each),
        sourceOf(each),
        formatShare(each.selfShare),
        formatTime(each.self),
        formatShare(each.totalShare),
        formatTime(each.total),
      ]),
    }
  })
}
