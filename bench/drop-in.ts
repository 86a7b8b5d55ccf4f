// The peak memory of the drop-in Bench against plain tinybench's, for the same samples.
import { spawnSync } from 'node:child_process'
import { against, printRow } from './cases.js'
import { SCRATCH } from './workload.js'

const HOOK = '{ beforeEach() {} }'
const CASES: [name: string, tasks: number, samples: number, task: string, target?: number][] = [
  ['3 million', 1, 3e6, '() => { n++ }', 1],
  ['3 million, with a hook', 1, 3e6, `() => { n++ }, ${HOOK}`, 1],
  ['3 million, async', 1, 3e6, 'async () => { n++ }', 1],
  ['10 tasks of 300,000', 10, 3e5, `() => { n++ }, ${HOOK}`, 1],
  ['3 million, retained', 1, 3e6, '() => { n++ }, { retainSamples: true }'],
  ['1,000: the fixed cost', 1, 1e3, '() => { n++ }'],
]

function megabytes(library: string, tasks: number, samples: number, task: string): number {
  const script = `import { Bench } from '${library}'
    const bench = new Bench({ time: 0, iterations: ${samples}, warmup: false, out: process.argv[1] })
    let n = 0
    for (let i = 0; i < ${tasks}; i++) bench.add('task ' + i, ${task})
    if ((await bench.run()).some(({ runs }) => runs !== ${samples})) throw new Error('samples are missing')
    console.log(process.resourceUsage().maxRSS)`
  // Through a shell, since a process's peak memory starts at that of the one that forked it.
  const { stdout, stderr, status } = spawnSync(
    'sh',
    [
      '-c',
      '"$@"; exit $?',
      'sh',
      process.execPath,
      '--input-type=module',
      '-e',
      script,
      `${SCRATCH}/drop-in`,
    ],
    { encoding: 'utf8' },
  )
  if (status !== 0) throw new Error(stderr)
  return (Number(stdout) * 1024) / 1e6
}

console.log("\nThe drop-in Bench's peak memory against tinybench's, by samples")
for (const [name, tasks, samples, task, target] of CASES) {
  const [ours, theirs] = ['perfrec/tinybench', 'tinybench'].map((library) =>
    megabytes(library, tasks, samples, task),
  )
  const ratio = ours / theirs
  printRow(
    name,
    `${ours.toFixed(0)} MB`,
    `${ratio.toFixed(2)}x`,
    against(ratio, target),
    `${theirs.toFixed(0)} MB`,
  )
}
