// Vitest 5 hands each test's benchmarks to this module.

import type { BenchOptions, Fn, FnOptions, Task } from 'tinybench'
import type { RunFinding } from '../../../analysis/findings/run.js'
import { storeFindings } from '../../findings-file.js'
import { benchmarkName } from '../../names.js'
import { Bench } from '../../tinybench/bench.js'
import { fileName } from '../benchmarks.js'
import { getterFindings, trackedReads } from './getters.js'
import { addToJournal } from './journal.js'
import { ownProjectName } from './naming.js'

interface Group {
  test: {
    fullTestName: string
    file: { name: string; filepath: string; projectName?: string }
    context: { signal: AbortSignal }
  }
  config: { retainSamples?: boolean }
  registrations: { name: string; fn: Fn; fnOpts?: FnOptions }[]
  options?: BenchOptions
}

export default {
  async run({ test, config, registrations, options }: Group): Promise<object[]> {
    const out = process.env.PERFREC_VITEST_OUT as string
    const file = fileName(ownProjectName(test.file.projectName), test.file.name)
    const name = [file, options?.name ?? test.fullTestName].filter(Boolean).join(' > ')
    const settings = { signal: test.context.signal, retainSamples: config.retainSamples, ...options }
    const bench = new Bench({ ...settings, name, out })
    for (const { name: task, fn, fnOpts } of registrations) bench.add(task, fn, fnOpts)
    const findings: RunFinding[] = []
    for (const task of bench.tasks)
      watchGetters(task, benchmarkName(name, task.name), test.file.filepath, findings)
    try {
      await bench.run()
    } finally {
      storeFindings(out, findings)
      addToJournal({ name, findings })
    }
    return bench.tasks.map(({ name: task, result }) => {
      if (result.state === 'completed') return { ...result, name: task }
      throw result.state === 'errored'
        ? result.error
        : new Error(`the benchmark "${task}" ended as ${result.state}`)
    })
  },
}

/** Adds to `findings` where the task's run reads many imports. Reads in its hooks count too. */
function watchGetters(task: Task, name: string, file: string, findings: RunFinding[]): void {
  let [reads, start] = [0, 0]
  task.addEventListener('start', () => {
    ;[reads, start] = [trackedReads(), cpuMs()]
  })
  task.addEventListener('cycle', () => {
    findings.push(...getterFindings(name, file, trackedReads() - reads, cpuMs() - start))
  })
}

/** Unlike the time that passes, it does not grow on a busy machine. */
function cpuMs(): number {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}
