// Reads how much memory is still in use after a full collection.
import { GCProfiler, getHeapStatistics } from 'node:v8'

/** The spaces for compiled code and bytecode, which grow as the compiler works. */
const COMPILED = /code|trusted/

/** Taken before the script can replace it. The runner exposes it to every script. */
const exposed = globalThis.gc as () => void

export interface Live {
  /** The heap's objects and the contents of buffers. */
  all: number
  /** The part of that in objects too large for a page, such as the table of a long array or Map. */
  large: number
  /** What the heap has room for. */
  free: number
}

/**
 * The bytes that survive a full collection. They are read at its end: any later allocation takes up to a page at once.
 */
export function liveBytes(collect: () => void = exposed): Live {
  const profiler = new GCProfiler()
  profiler.start()
  collect()
  const [{ afterGC: after }] = profiler.stop().statistics.slice(-1)
  // Buffers are freed only after that.
  const { external_memory: all, total_available_size: free } = getHeapStatistics()
  const live = { all, large: 0, free }
  for (const { spaceName, spaceUsedSize } of after.heapSpaceStatistics) {
    if (COMPILED.test(spaceName)) continue
    live.all += spaceUsedSize
    if (spaceName.includes('large')) live.large += spaceUsedSize
  }
  return live
}
