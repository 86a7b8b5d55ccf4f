import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createFileWriter, type Recorder, type Writer } from 'perfrec'
import type { Case } from './cases.js'

export const ITERATIONS = 1_000_000

/** Milliseconds, uniform between 20 and 25 µs. */
export const DURATIONS: Float64Array = Float64Array.from(
  { length: ITERATIONS },
  () => 0.02 + 0.005 * Math.random(),
)

export const SCRATCH: string = mkdtempSync(join(tmpdir(), 'perfrec-bench-'))
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }))

export const FLOOR: Case = {
  name: 'floor: two performance.now() calls',
  units: ITERATIONS,
  run(): string | undefined {
    let elapsed = 0
    for (let i = 0; i < ITERATIONS; i++) {
      const start = performance.now()
      elapsed += performance.now() - start
    }
    return elapsed > 0 ? undefined : 'the clock stood still'
  },
}

export function iterate(recorder: Recorder, count: number): void {
  for (let i = 0; i < count; i++) {
    recorder.beginIteration()
    recorder.incOperations(1)
    recorder.incSize(1024)
    recorder.endIteration(DURATIONS[i])
  }
}

/** Iterations into a file, from opening it to closing it. */
export function recording(name: string, create: (file: Writer) => Recorder, target?: number): Case {
  return {
    name,
    target,
    units: ITERATIONS,
    run(): string {
      const file = createFileWriter(join(SCRATCH, 'recording.ftdc'))
      const recorder = create(file)
      iterate(recorder, ITERATIONS)
      recorder.endTest()
      file.close()
      const { bytes } = file.info
      return `${bytes} bytes, ${(bytes / ITERATIONS).toFixed(2)} an iteration`
    },
  }
}
