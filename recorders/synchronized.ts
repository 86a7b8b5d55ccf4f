import type { RecorderHandle } from '../collectors/threads/lane.js'
import { ThreadSink } from '../collectors/threads/lane-writer.js'
import { Emitter } from './core/emitter.js'
import { Forks } from './core/forks.js'
import { ForwardingRecorder, innermost } from './core/forwarding.js'
import { replayingSink } from './core/replay.js'
import { Stopwatch } from './core/stopwatch.js'
import { Threads } from './core/threads.js'
import type { Recorder, RecorderOptions } from './recorder.js'

export interface SynchronizedRecorder extends Recorder {
  /** A Recorder for one concurrent task, with its own iteration and id. It shares the gauges. */
  fork(): Recorder
  /** A handle to post to worker threads, where `attachRecorder` makes a Recorder of it. */
  share(): RecorderHandle
}

/** Records as `recorder` does, for overlapping async work and for worker threads. */
export function createSynchronizedRecorder(recorder: Recorder): SynchronizedRecorder {
  return new Synchronized(recorder)
}

/** In a worker thread, a Recorder whose iterations go to the handle's owner. End it with `endTest()`. */
export function attachRecorder(handle: RecorderHandle, { clock }: RecorderOptions = {}): Recorder {
  return new Stopwatch(new Emitter(new ThreadSink(handle), { clock }))
}

class Synchronized extends ForwardingRecorder implements SynchronizedRecorder {
  private readonly stopwatch: Stopwatch
  private forks: Forks | undefined
  private threads: Threads | undefined

  constructor(recorder: Recorder) {
    // A recorder that is not ours gets each iteration whole, once it has ended.
    const foreign =
      typeof recorder?.endIteration === 'function' && !(innermost(recorder) instanceof Stopwatch)
    super(foreign ? new Stopwatch(new Emitter(replayingSink(recorder), {})) : recorder)
    this.stopwatch = innermost(this.inner) as Stopwatch
    if (foreign) this.stopwatch.emitter.plugins.push({ reset: () => recorder.reset() })
  }

  fork(): Recorder {
    this.forks ??= new Forks(this.stopwatch.emitter)
    return this.forks.create(this.stopwatch.row.id)
  }

  share(): RecorderHandle {
    this.threads ??= new Threads(this.stopwatch.emitter, 'shared')
    this.stopwatch.emitter.flushOnClose()
    return this.threads.hub.share()
  }
}
