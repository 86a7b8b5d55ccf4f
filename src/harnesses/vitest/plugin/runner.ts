// Vitest 4 runs benchmark files with this class. It has a tinybench 2 of its own.
import { BenchmarkRunner, type RunnerTask, type RunnerTestSuite } from 'vitest'
import { messageOf } from '../../../text/errors.js'
import { TaskNames } from '../../names.js'
import { TaskRecording } from '../../task-recording.js'

type Tinybench = Awaited<ReturnType<BenchmarkRunner['importTinybench']>>
type Outcome = { samples?: number[]; error?: unknown }

/** The parts of tinybench 2's Task that are used. `loop` gives the samples before they are sorted. */
interface OldTask {
  loop(time: number, iterations: number): Promise<Outcome>
  run(): Promise<unknown>
}

const names: TaskNames = new TaskNames()

export default class RecordingRunner extends BenchmarkRunner {
  /** The full names of the benchmarks whose tasks Vitest has yet to create, in its order. */
  private waiting: string[] = []

  override async runSuite(suite: RunnerTestSuite): Promise<void> {
    this.waiting = benchmarksIn(suite, [suite.file.projectName ?? '', suite.name].filter(Boolean))
    await super.runSuite(suite)
  }

  override async importTinybench(): Promise<Tinybench> {
    const tinybench = await super.importTinybench()
    const nextName = (): string => names.next(undefined, this.waiting.shift() ?? '')
    class Task extends (tinybench.Task as unknown as new () => OldTask) {
      private readonly benchmark: string = nextName()
      private measuring = false

      override run(): Promise<unknown> {
        this.measuring = true
        return super.run()
      }

      override async loop(time: number, iterations: number): Promise<Outcome> {
        const began = Date.now()
        const outcome = await super.loop(time, iterations)
        if (this.measuring || outcome.error !== undefined) store(this.benchmark, outcome, began)
        return outcome
      }
    }
    return { ...tinybench, Task } as unknown as Tinybench
  }
}

/** Vitest runs a suite's suites before its own benchmarks. */
function benchmarksIn({ tasks }: RunnerTestSuite, path: string[]): string[] {
  const active = tasks.filter(({ mode }) => mode === 'run' || mode === 'queued')
  const isBenchmark = ({ meta }: RunnerTask): boolean => 'benchmark' in meta && Boolean(meta.benchmark)
  return [
    ...active.flatMap((task) =>
      task.type === 'suite' && !isBenchmark(task) ? benchmarksIn(task, [...path, task.name]) : [],
    ),
    ...active.filter(isBenchmark).map(({ name }) => [...path, name].join(' > ')),
  ]
}

function store(name: string, { samples = [], error }: Outcome, began: number): void {
  let at = began
  const recording = new TaskRecording(process.env.PERFREC_VITEST_OUT as string, name, { wall: () => at })
  for (const sample of samples) {
    at += sample
    recording.add(sample, 1)
  }
  if (error !== undefined) recording.fail(`threw: ${messageOf(error)}`)
  recording.close()
}
