/** A way to benchmark the function `task`. */
interface Harness {
  file: string
  /** `name` is a string literal. */
  script(name: string, async: boolean): string
  args?(callMs: () => number): string[]
}

/** A recorder loop makes as many calls as take about this many milliseconds once they are warm. */
const LOOP_MS = 200

export const HARNESSES: Record<string, Harness> = {
  tinybench: {
    file: 'bench.mjs',
    script: (name) => `import { Bench } from 'tinybench'
const [{ result }] = await new Bench().add(${name}, task).run()
console.log(result.latency.mean)`,
  },
  vitest: {
    file: 'task.bench.mjs',
    script: (name) => `import { bench } from 'vitest'\nbench(${name}, task)`,
  },
  mitata: {
    file: 'mitata.mjs',
    script: (name) => `import { bench, run } from 'mitata'\nbench(${name}, task)\nawait run()`,
  },
  'benchmark.js': {
    file: 'benchmark.mjs',
    script: (name, async) => `import Benchmark from 'benchmark'
new Benchmark.Suite().add(${name}, ${async ? '(deferred) => task().then(() => deferred.resolve()), { defer: true }' : 'task'}).run()`,
  },
  loop: {
    file: 'loop.mjs',
    script: (_, async) => `import { createFileWriter, createRawRecorder } from 'perfrec'
const file = createFileWriter('runs/head/task.ftdc')
const recorder = createRawRecorder(file)
for (let left = Number(process.argv[2]); left > 0; left--) {
  recorder.beginIteration()
  ${async ? 'await ' : ''}task()
  recorder.endIteration()
}
recorder.endTest()
file.close()`,
    args: (callMs) => ['--', String(Math.ceil(LOOP_MS / callMs()))],
  },
}
