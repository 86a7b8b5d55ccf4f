// Kills recording processes at random moments, and sees how much of what they had emitted is in their files.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { readChunks } from 'perfrec'
import { against, printRow } from './cases.js'
import { SCRATCH } from './workload.js'

const KILLS = 100
const AT_ONCE = 4

/** Each process prints its count and the time after emitting, at most every 5 ms. */
const SCRIPT = `import { writeSync } from 'node:fs'
  import { setTimeout as sleep } from 'node:timers/promises'
  import { createFileWriter, createRawRecorder } from 'perfrec'
  const [, path, manner] = process.argv
  const recorder = createRawRecorder(createFileWriter(path))
  const never = new Int32Array(new SharedArrayBuffer(4))
  for (let n = 1, told = 0; ; n++) {
    recorder.beginIteration()
    if (manner === 'slow and blocking') Atomics.wait(never, 0, 0, 30)
    recorder.endIteration()
    if (Date.now() >= told + 5 || manner !== 'busy') writeSync(1, n + ' ' + (told = Date.now()) + '\\n')
    if (manner === 'slow and async') await sleep(20)
    if (manner === 'idle after a burst' && n % 50 === 0) await sleep(5000)
  }`
const MANNERS = ['busy', 'slow and blocking', 'slow and async', 'idle after a burst']

/** The age in milliseconds, at the kill, of the oldest point that is not in the file. */
async function lossOf(trial: number): Promise<number> {
  const path = `${SCRATCH}/kill-${trial}.ftdc`
  const child = spawn(process.execPath, [
    '--input-type=module',
    '-e',
    SCRIPT,
    path,
    MANNERS[trial % MANNERS.length],
  ])
  let output = ''
  child.stdout.on('data', (text: Buffer) => {
    output += text
  })
  await once(child.stdout, 'data')
  await sleep(2000 * Math.random())
  const killed = Date.now()
  child.kill('SIGKILL')
  await once(child, 'close')
  let stored = 0
  for await (const { metrics } of readChunks(path, { onWarning: () => {} })) {
    for (const n of metrics.find((metric) => metric.path === 'counters.n')?.values ?? []) {
      if (n !== ++stored) throw new Error(`row ${stored} of trial ${trial} counts ${n} iterations`)
    }
  }
  const lost = output
    .split('\n')
    .map((line) => line.split(' ').map(Number))
    .find(([n]) => n > stored)
  return lost === undefined ? 0 : Math.max(0, killed - lost[1])
}

const losses: number[] = []
while (losses.length < KILLS)
  losses.push(...(await Promise.all(Array.from({ length: AT_ONCE }, (_, i) => lossOf(losses.length + i)))))

console.log(`\nThe oldest point lost, over ${KILLS} kills; every file opened, with no gap and no repeat`)
for (const [i, manner] of MANNERS.entries()) {
  const worst = Math.max(...losses.filter((_, trial) => trial % MANNERS.length === i))
  printRow(manner, `${worst} ms`, '', against(worst, 1000))
}
