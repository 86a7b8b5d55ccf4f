// The heap's size includes the end of each page that the next object did not fit into. With objects of 10 to
// 130 kB that adds up to half. V8's sampling heap profiler sees each of those, at its true size.
import type { HeapProfiler, Session } from 'node:inspector'
import { createRequire } from 'node:module'
import { getHeapStatistics } from 'node:v8'
import { neverInlined } from './never-inlined.js'

/** The profiler ends with a full collection, which takes too long in a heap of more bytes than this. */
const LARGEST_HEAP = 200e6

/** An object of this many times the mean interval is as good as sure to be sampled. */
const SURE = 16

/** The profile's `samples`, which Node's types lack. */
interface Profile extends HeapProfiler.SamplingHeapProfile {
  samples: { size: number; nodeId: number; ordinal: number }[]
}

export interface Estimate {
  bytes: number
  /** The standard error. */
  error: number
}

/** Estimates the bytes of the objects that are made between each `enter` and the next `leave`. */
export class ObjectSampler {
  private readonly session: Session
  private readonly interval: number
  /** Each of the two allocates one, so that it shows among the samples. */
  private readonly marker: { last?: unknown[] } = {}

  /** For each stretch, whether it counts. */
  private readonly counted: boolean[] = []

  private constructor(session: Session, interval: number) {
    this.session = session
    this.interval = interval
  }

  /** `interval` is the mean bytes between samples. There is none where the profiler is missing, taken or too dear. */
  static start(interval: number): ObjectSampler | undefined {
    const taken = process.execArgv.includes('--heap-prof')
    if (taken || getHeapStatistics().used_heap_size > LARGEST_HEAP) return undefined
    try {
      const inspector: typeof import('node:inspector') = createRequire(import.meta.url)('node:inspector')
      const session = new inspector.Session()
      session.connect()
      session.post('HeapProfiler.startSampling', {
        samplingInterval: interval,
        includeObjectsCollectedByMajorGC: true,
        includeObjectsCollectedByMinorGC: true,
      })
      return new ObjectSampler(session, interval)
    } catch {
      return undefined
    }
  }

  /** Wraps the two, whose own objects are left out. So is a stretch for which `leave` gives nothing. */
  around<Result>(enter: () => void, leave: () => Result): [enter: () => void, leave: () => Result] {
    const { marker, counted } = this
    const length = (SURE * this.interval) / 8
    return [
      neverInlined(function perfrecEnter(): void {
        marker.last = new Array(length)
        enter()
      }),
      neverInlined(function perfrecLeave(): Result {
        const result = leave()
        marker.last = new Array(length)
        counted.push(result !== undefined)
        return result
      }),
    ]
  }

  stop(): Estimate | undefined {
    let profile: Profile | undefined
    // A session in the same thread answers at once.
    this.session.post('HeapProfiler.stopSampling', (error, result) => {
      if (!error) profile = result.profile as Profile
    })
    this.session.disconnect()
    return profile && estimate(profile, this.interval, this.counted)
  }
}

function estimate({ head, samples }: Profile, interval: number, counted: boolean[]): Estimate {
  /** For each node under one of the two wrappers, whether that is the one that enters. */
  const enters = new Map<unknown, boolean>()
  const totalOf = new Map<unknown, number>()
  const visit = (node: HeapProfiler.SamplingHeapProfileNode, above?: boolean): void => {
    const name = node.callFrame.functionName
    const entering = name.startsWith('perfrecEnter') || (name.startsWith('perfrecLeave') ? false : above)
    if (entering !== undefined) enters.set(Reflect.get(node, 'id'), entering)
    totalOf.set(Reflect.get(node, 'id'), node.selfSize)
    for (const child of node.children) visit(child, entering)
  }
  visit(head)
  const sampledOf = new Map<number, number>()
  for (const { size, nodeId } of samples) sampledOf.set(nodeId, (sampledOf.get(nodeId) ?? 0) + size)
  let [inside, stretch, bytes, variance] = [false, -1, 0, 0]
  for (const { size, nodeId } of samples.toSorted((a, b) => a.ordinal - b.ordinal)) {
    if (!inside && enters.get(nodeId)) stretch++
    inside = enters.get(nodeId) ?? inside
    if (!inside || enters.has(nodeId) || !counted[stretch]) continue
    // V8 multiplies an object's size by how many the sample stands for, rounded. A node's own total is rounded
    // less often. For a large object that number is 1, and the chance of missing it is known.
    const missed = Math.exp(-size / interval)
    const share = size / (sampledOf.get(nodeId) as number)
    const weight = Math.max(
      share * (totalOf.get(nodeId) ?? 0),
      size > 1.1 * interval ? size / (1 - missed) : 0,
    )
    bytes += weight
    variance += weight ** 2 * (size > 2.2 * interval ? missed : 1)
  }
  return { bytes, error: Math.sqrt(variance) }
}
