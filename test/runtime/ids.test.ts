import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { summarize } from '../../src/index.js'
import { ROOT, tempDir } from '../support/index.js'

test('runs with one seed are replicates', async () => {
  const folder = tempDir()
  const program = `import { createFileWriter, createRawRecorder } from 'perfrec'
    import { Bench } from 'perfrec/tinybench'
    Math.random = () => 0.5
    const file = createFileWriter(process.argv[1] + '/loop.ftdc', { ifExists: 'append' })
    const recorder = createRawRecorder(file)
    recorder.endIteration(1); recorder.endTest(); file.close()
    await new Bench({ out: process.argv[1], time: 1, warmupTime: 1 }).add('task', () => {}).run()`
  for (const _ of [1, 2])
    execFileSync(process.execPath, ['--input-type=module', '-e', program, join(folder, 'run')], { cwd: ROOT })
  const { benchmarks } = await summarize(join(folder, 'run'), { onWarning() {} })
  expect(benchmarks.map(({ processes }) => processes)).toEqual([2, 2])
})
