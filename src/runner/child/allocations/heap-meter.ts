// Reads how far the heap grows between two moments, and adds back what collections freed meanwhile.
import { GCProfiler, type GCProfilerResult, getHeapSpaceStatistics, getHeapStatistics } from 'node:v8'
import { neverInlined } from './never-inlined.js'

/** Bytes. `external` is the contents of buffers. The spaces for compiled code are left out. */
export interface Sizes {
  young: number
  old: number
  external: number
}

/** The readings' cost may be uncertain by this share of what is measured. */
const MAX_ERROR_SHARE = 0.005

export interface Growth extends Sizes {
  /** Whether a collection came in between. */
  collected: boolean
}

type Space = [name: string, used: number]

const read: () => Sizes = neverInlined(() =>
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

  /**
   * What was allocated since `start`. Nothing where the readings themselves met a collection or the compiler.
   * It has no closure, whose context would be allocated ahead of the last reading.
   */
  stop(): Growth | undefined {
    const last = read()
    const again = read()
    const { statistics } = this.profiler.stop()
    const { outside, trial, first } = this
    const cost = first.young - trial.young
    const costAfter = again.young - last.young
    const rising = outside.young < trial.young && cost > 0 && costAfter > 0 && again.young < read().young
    if (!rising) return undefined
    // A reading begins with the young generation, so a collection may have come before the rest of the first.
    const sizes = growth([{ ...trial, young: first.young }, ...statistics.flatMap(sizesAround), last])
    const young = sizes.young - cost
    return Math.abs(costAfter - cost) > MAX_ERROR_SHARE * young
      ? undefined
      : { ...sizes, young, collected: statistics.length > 0 }
  }
}

function sizesAround({ beforeGC, afterGC }: GCProfilerResult['statistics'][number]): Sizes[] {
  return [beforeGC, afterGC].map(({ heapSpaceStatistics, heapStatistics }) =>
    sizesOf(
      heapSpaceStatistics.map((space) => [space.spaceName, space.spaceUsedSize]),
      heapStatistics.externalMemory,
    ),
  )
}

/** From the first mark to the second, from the third to the fourth, and so on. */
function growth(marks: Sizes[]): Sizes {
  const sizes = { young: 0, old: 0, external: 0 }
  for (let i = 0; i < marks.length; i += 2)
    for (const part of ['young', 'old', 'external'] as const)
      sizes[part] += Math.max(0, marks[i + 1][part] - marks[i][part])
  return sizes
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
