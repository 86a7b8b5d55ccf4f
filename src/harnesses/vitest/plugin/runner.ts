// Vitest 2 to 4 run benchmark files with this class. They have a tinybench 2 of their own.

import type { BenchmarkRunner, RunnerTestSuite } from 'vitest'
import * as vitest from 'vitest'
import { fileName } from '../benchmarks.js'
import { benchmarkNames } from './naming.js'
import { type BenchmarkLocation, type OldTaskClass, recordingTask } from './old-task.js'

type Tinybench = Awaited<ReturnType<BenchmarkRunner['importTinybench']>>

// Vitest 4.1 moved the class, and warns where the old place is imported.
const Runner: typeof BenchmarkRunner =
  'BenchmarkRunner' in vitest ? vitest.BenchmarkRunner : (await import('vitest/runners')).NodeBenchmarkRunner

export default class RecordingRunner extends Runner {
  /** The benchmarks whose tasks Vitest has yet to create, in its order. */
  private waiting: BenchmarkLocation[] = []

  override async runSuite(suite: RunnerTestSuite): Promise<void> {
    const { projectName, filepath } = suite.file
    this.waiting = benchmarkNames(suite, fileName(projectName, suite.name)).map((name) => ({
      name,
      filepath,
    }))
    await super.runSuite(suite)
  }

  override async importTinybench(): Promise<Tinybench> {
    const tinybench = await super.importTinybench()
    const next = (): BenchmarkLocation => this.waiting.shift() ?? { name: 'unnamed', filepath: '' }
    const Task = recordingTask(tinybench.Task as unknown as OldTaskClass, next)
    return { ...tinybench, Task } as unknown as Tinybench
  }
}
