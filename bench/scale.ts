// Time and memory for 10 and for 100 million points, each in a process of its own.
import { spawnSync } from 'node:child_process'
import { against, printRow } from './cases.js'
import { SCRATCH } from './workload.js'

const FILE = `${SCRATCH}/scale.ftdc`
const REPORT_MEMORY = `--import=data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))`
const RECORD = `import { createFileWriter, createRawRecorder } from 'perfrec'
  const file = createFileWriter(process.argv[1])
  const recorder = createRawRecorder(file)
  for (let i = Number(process.argv[2]); i > 0; i--) {
    recorder.beginIteration()
    recorder.incOperations(1)
    recorder.incSize(1024)
    recorder.endIteration(0.02 + 0.005 * Math.random())
  }
  recorder.endTest()
  file.close()`

function node(...args: string[]): { seconds: number; megabytes: number } {
  const start = performance.now()
  // Through a shell, since a process's peak memory starts at that of the one that forked it.
  const { stderr, status } = spawnSync(
    'sh',
    ['-c', '"$@"; exit $?', 'sh', process.execPath, REPORT_MEMORY, ...args],
    { stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8' },
  )
  if (status !== 0) throw new Error(stderr)
  return { seconds: (performance.now() - start) / 1000, megabytes: (Number(stderr) * 1024) / 1e6 }
}

const [small, large] = [1e7, 1e8].map((points) => ({
  recording: node('--input-type=module', '-e', RECORD, FILE, String(points)),
  summary: node('dist/src/cli/main.js', 'summary', FILE),
  export: node('dist/src/cli/main.js', 'export', FILE),
}))

console.log('\n100 million points against 10 million')
for (const step of ['recording', 'summary', 'export'] as const) {
  const ratio = large[step].seconds / small[step].seconds
  const { seconds, megabytes } = large[step]
  const memory = `${megabytes.toFixed(0)} MB resident (${small[step].megabytes.toFixed(0)} MB), ${against(megabytes, 150)}`
  printRow(step, `${seconds.toFixed(1)} s`, `${ratio.toFixed(2)}x`, against(ratio, 11), memory)
}
