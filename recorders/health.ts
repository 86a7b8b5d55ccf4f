import { monitorEventLoopDelay } from 'node:perf_hooks'
import { Problems } from '../collectors/problems.js'
import type { Writer } from '../src/ftdc/writer.js'
import { Custom } from '../src/points/custom.js'
import { type Duration, intervalMs, NS_PER_MS } from '../src/points/duration.js'
import { startPulse } from '../src/points/pulse.js'

export interface HealthSampler extends Disposable {
  /**
   * Takes a last sample and flushes the writer, which stays open.
   * @throws AggregateError where a write has failed.
   */
  stop(): void
}

export interface HealthOptions {
  /** The time between samples. The default is 100 ms. */
  interval?: Duration
}

/** How often the event loop is probed, in milliseconds. */
const PROBE_MS = 10

/**
 * Writes the process's CPU use, memory, garbage collection and event-loop delay as a Custom series. It
 * samples between the iterations of a busy recorder too, and never keeps the process alive.
 */
export function startHealthSampler(writer: Writer, { interval = 100 }: HealthOptions = {}): HealthSampler {
  const period = intervalMs(interval)
  if (typeof writer?.add !== 'function')
    throw new TypeError('expected a writer, such as createFileWriter(path) gives')
  const probe = new Probe()
  const problems = new Problems()
  const sample = (): boolean => problems.guard(() => writer.add(probe.read()))
  const flush = (): boolean => problems.guard(() => writer.flush())
  sample()
  flush()
  const pulse = startPulse(period, sample)
  let stopped = false
  const stop = (): void => {
    if (stopped) return
    stopped = true
    pulse.stop()
    sample()
    probe.close()
    flush()
    problems.throwAll()
  }
  return { stop, [Symbol.dispose]: stop }
}

/** Reads what has happened since it was last read. */
class Probe {
  private readonly delays = monitorEventLoopDelay({ resolution: PROBE_MS })
  // A PerformanceObserver would hear of collections only once the event loop turns.
  private readonly collections = new (process.getBuiltinModule('node:v8').GCProfiler)()
  private cpu: NodeJS.CpuUsage = process.cpuUsage()
  private time: number = performance.now()

  constructor() {
    this.delays.enable()
    this.collections.start()
  }

  read(): Custom {
    const [cpu, time, memory] = [process.cpuUsage(), performance.now(), process.memoryUsage()]
    const [user, system] = [(cpu.user - this.cpu.user) * 1000, (cpu.system - this.cpu.system) * 1000]
    const elapsed = (time - this.time) * NS_PER_MS
    const { statistics } = this.collections.stop()
    this.collections.start()
    const delay = (value: number): number =>
      this.delays.count === 0 ? 0 : Math.max(0, Math.round(value - PROBE_MS * NS_PER_MS))
    const sample = new Custom({
      ts: new Date(),
      'cpu.percent': elapsed < NS_PER_MS ? 0 : Math.round((100 * (user + system)) / elapsed),
      'cpu.user': user,
      'cpu.system': system,
      'memory.rss': memory.rss,
      'memory.heapUsed': memory.heapUsed,
      'memory.heapTotal': memory.heapTotal,
      'memory.external': memory.external,
      'gc.count': statistics.length,
      'gc.pause': Math.round(statistics.reduce((sum, { cost }) => sum + cost * 1000, 0)),
      'eventLoop.delayMean': delay(this.delays.mean),
      'eventLoop.delayMax': delay(this.delays.max),
    })
    if (this.delays.count > 0) this.delays.reset()
    this.cpu = cpu
    this.time = time
    return sample
  }

  close(): void {
    this.delays.disable()
    this.collections.stop()
  }
}
