import type { Note } from '../../src/points/notes.js'
import type { Row } from '../../src/points/row.js'
import { currentRuntime } from '../../src/runtime/identity.js'

// A *lane* carries one test's rows from one thread to their owner, through shared memory. Neither side ever
// waits for the other: the writer takes a new segment where none is free, and what it wrote can be read even
// after it has died. Messages only deliver the buffers.

/** What a worker thread needs to record into its owner's stream. It can go in `workerData` or a message. */
export interface RecorderHandle {
  readonly channel: string
  readonly attached: SharedArrayBuffer
  readonly underWay: SharedArrayBuffer
}

/** Delivers a lane's header, one more of its segments, or a note. */
export type LaneMessage = { lane: string; thread: number; buffer: SharedArrayBuffer } | { note: Note }

/** The Int32 slots of a lane's header: the rows written, modulo 2^32, and whether the test has ended. */
export const Header = { written: 0, ended: 1 } as const

export const SEGMENT_ROWS = 2048
const ROW_VALUES = 13

/** Room for rows, with the number of the segment that follows it and whether it can be used again. */
export class Segment {
  readonly buffer: SharedArrayBuffer
  private readonly links: Int32Array
  private readonly values: Float64Array

  constructor(buffer: SharedArrayBuffer = new SharedArrayBuffer(8 + SEGMENT_ROWS * ROW_VALUES * 8)) {
    this.buffer = buffer
    this.links = new Int32Array(buffer, 0, 2)
    this.values = new Float64Array(buffer, 8)
  }

  get next(): number {
    return Atomics.load(this.links, 0)
  }

  set next(number: number) {
    Atomics.store(this.links, 0, number)
  }

  get free(): boolean {
    return Atomics.load(this.links, 1) === 1
  }

  set free(free: boolean) {
    Atomics.store(this.links, 1, Number(free))
  }

  write(index: number, row: Row): void {
    const { values } = this
    let at = index * ROW_VALUES
    values[at++] = row.ts
    values[at++] = row.id as number
    values[at++] = row.n
    values[at++] = row.ops
    values[at++] = row.size
    values[at++] = row.errors
    values[at++] = row.dur
    values[at++] = row.total
    values[at++] = row.state as number
    values[at++] = row.workers as number
    values[at++] = Number(row.failed)
    values[at++] = Number(row.finished)
    values[at] = row.endedAt
  }

  read(index: number, row: Row): void {
    const { values } = this
    let at = index * ROW_VALUES
    row.ts = values[at++]
    row.id = values[at++]
    row.n = values[at++]
    row.ops = values[at++]
    row.size = values[at++]
    row.errors = values[at++]
    row.dur = values[at++]
    row.total = values[at++]
    row.state = values[at++]
    row.workers = values[at++]
    row.failed = values[at++] === 1
    row.finished = values[at++] === 1
    row.endedAt = values[at]
  }
}

/** Deno and Bun give the messages of a channel only to its listener, when the event loop turns. */
export function canFetchMessages(): boolean {
  return currentRuntime().name === 'node'
}

/** Loaded on first use, since most programs share nothing. */
export function workerThreads(): typeof import('node:worker_threads') {
  return process.getBuiltinModule('node:worker_threads')
}
