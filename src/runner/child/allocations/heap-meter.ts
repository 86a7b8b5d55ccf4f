// Reads how far the heap grows between two moments, and adds back what collections freed meanwhile.
import { GCProfiler, getHeapSpaceStatistics, getHeapStatistics } from 'node:v8'
import { apart } from './apart.js'

/** Bytes. `external` is the contents of buffers. The spaces for compiled code are left out. */
export interface Sizes {
  young: number
  old: number
  external: number
}

type Space = [name: string, used: number]

const read: () => Sizes = apart(() =>
  sizesOf(
    getHeapSpaceStatistics().map((space) => [space.space_name, space.space_used_size]),
    getHeapStatistics().external_memory,
  ),
)

export class HeapMeter {
  private readonly profiler: GCProfiler = new GCProfiler()
  private outside: Sizes = read()
  private trial: Sizes = this.outside
  private first: Sizes = this.outside

  start(): void {
    this.outside = read()
    this.profiler.start()
    // A reading allocates too. Two in a row tell how much.
    this.trial = read()
    this.first = read()
  }

  /** What was allocated since `start`. Nothing where a collection fell among the readings, and cannot be placed. */
  stop(): Sizes | undefined {
    const last = read()
    const { statistics } = this.profiler.stop()
    const { outside, trial, first } = this
    const rising = outside.young < trial.young && trial.young < first.young && last.young < read().young
    if (!rising) return undefined
    const collections = statistics
      .flatMap(({ beforeGC, afterGC }) => [beforeGC, afterGC])
      .map(({ heapSpaceStatistics, heapStatistics }) =>
        sizesOf(
          heapSpaceStatistics.map((space) => [space.spaceName, space.spaceUsedSize]),
          heapStatistics.externalMemory,
        ),
      )
    const marks = [first, ...collections, last]
    const growth = (part: keyof Sizes): number => {
      let bytes = 0
      for (let i = 0; i < marks.length; i += 2) bytes += Math.max(0, marks[i + 1][part] - marks[i][part])
      return bytes
    }
    return {
      young: growth('young') - (first.young - trial.young),
      old: growth('old'),
      external: growth('external'),
    }
  }
}

function sizesOf(spaces: Space[], external: number): Sizes {
  const sizes = { young: 0, old: 0, external }
  for (let i = 0; i < spaces.length; i++) {
    const name = spaces[i][0]
    if (name === 'new_space' || name === 'new_large_object_space') sizes.young += spaces[i][1]
    if (name === 'old_space' || name === 'large_object_space') sizes.old += spaces[i][1]
  }
  return sizes
}
