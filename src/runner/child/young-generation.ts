import { getHeapSpaceStatistics } from 'node:v8'

const BLOCK: number[] = new Array(1024).fill(0)
const garbage: { last?: number[] } = {}
let touchedSize = 0

/**
 * Where V8 has enlarged the young generation, fills it with garbage once. The system provides each page as it
 * is first written, and that one-time cost would add up to a fifth to the process in whose turns it fell.
 */
export function touchYoungGeneration(): void {
  const space = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')
  if (space === undefined || space.space_size <= touchedSize) return
  touchedSize = space.space_size
  if (space.physical_space_size > 0.9 * touchedSize) return
  for (let bytes = 0; bytes < touchedSize; bytes += 8 * BLOCK.length) garbage.last = BLOCK.slice()
}
