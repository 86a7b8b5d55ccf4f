// Vitest 5 hands each test's benchmarks to this module.
import type { BenchOptions, Fn, FnOptions } from 'tinybench'
import { Bench } from '../../tinybench/bench.js'

interface Group {
  test: {
    fullTestName: string
    file: { name: string; projectName?: string }
    context: { signal: AbortSignal }
  }
  config: { retainSamples?: boolean }
  registrations: { name: string; fn: Fn; fnOpts?: FnOptions }[]
  options?: BenchOptions
}

export default {
  async run({ test, config, registrations, options }: Group): Promise<object[]> {
    const name = [
      test.file.projectName?.replace(/ ?\(?bench\)?$/, ''),
      test.file.name,
      options?.name ?? test.fullTestName,
    ]
      .filter(Boolean)
      .join(' > ')
    const settings = { signal: test.context.signal, retainSamples: config.retainSamples, ...options }
    const bench = new Bench({ ...settings, name, out: process.env.PERFREC_VITEST_OUT })
    for (const { name: task, fn, fnOpts } of registrations) bench.add(task, fn, fnOpts)
    return (await bench.run()).map(({ name: task, result }) => {
      if (result.state === 'completed') return { ...result, name: task }
      throw result.state === 'errored'
        ? result.error
        : new Error(`the benchmark "${task}" ended as ${result.state}`)
    })
  },
}
