// Writes a project whose scripts hold the same rivals, for tinybench and for mitata.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Workload } from '../verdicts/catalog.js'
import { bundle, ROOT } from '../verdicts/trees.js'

export interface Rival {
  name: string
  /** How many times the workload's units a call does. */
  work: number
}

/** What follows the `rivals` in each harness's script. It prints their mean times by name, as JSON. */
const HARNESSES = {
  tinybench: `import { Bench } from 'tinybench'
const bench = new Bench()
for (const [name, task] of rivals) bench.add(name, task)
const means = (await bench.run()).map(({ name, result }) => [name, result.latency.mean])`,
  mitata: `import { bench, run, summary } from 'mitata'
summary(() => {
  for (const [name, task] of rivals) bench(name, task)
})
const { benchmarks } = await run({ format: 'quiet' })
const means = benchmarks.map(({ runs: [{ name, stats }] }) => [name, stats.avg])`,
}

export type Harness = keyof typeof HARNESSES

export function scriptOf(harness: Harness): string {
  return `${harness}.mjs`
}

export function writeProject(folder: string, workload: Workload, rivals: Rival[]): void {
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  writeFileSync(join(folder, 'library.mjs'), bundle(workload))
  const lead = `import { unit } from './library.mjs'
let owed = 0
const rivals = [${rivals.map((rival) => `[${JSON.stringify(rival.name)}, ${taskOf(workload, rival)}]`).join(', ')}]`
  for (const [harness, rest] of Object.entries(HARNESSES)) {
    symlinkSync(join(ROOT, 'node_modules', harness), join(folder, 'node_modules', harness), 'junction')
    const text = `${lead}\n${rest}\nconsole.log(JSON.stringify(Object.fromEntries(means)))\n`
    writeFileSync(join(folder, scriptOf(harness as Harness)), text)
  }
}

/** A function of its own for each rival. It counts in hundredths of a unit, so that any share comes out right. */
function taskOf({ units, async }: Workload, { work }: Rival): string {
  return `${async ? 'async ' : ''}() => {
  let result
  const count = ((owed = (owed % 100) + ${Math.round(100 * units * work)}) / 100) | 0
  for (let i = 0; i < count; i++) result = ${async ? 'await ' : ''}unit(i)
  return result
}`
}
