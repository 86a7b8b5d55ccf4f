// Writes the two trees of a comparison: a workload bundled with its library, and a benchmark of it for each harness.
import { spawnSync } from 'node:child_process'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { type BuildOptions, buildSync } from 'esbuild'
import { HARNESS_PACKAGES } from '../../src/harnesses/known.js'
import type { Workload } from './catalog.js'
import { HARNESSES } from './harnesses.js'

export const ROOT: string = resolve(import.meta.dirname, '../..')

/** What CommonJS code needs at the top of an ES bundle. */
export const REQUIRE = "const require = process.getBuiltinModule('module').createRequire(import.meta.url);"

/** What a tree holds. */
export interface Version {
  library: string
  /** How many times the workload's units a call does. */
  work: number
  /** What every 1,000th call adds to the mean. */
  rare: number
}

export function bundle({ file }: Workload, rename = false): string {
  return bundled({ entryPoints: [join(import.meta.dirname, 'workloads', `${file}.ts`)] }, rename)
}

/** One module with all that the entry imports. With `rename`, its variables and functions get other names. */
export function bundled(entry: Pick<BuildOptions, 'entryPoints' | 'stdin'>, rename: boolean): string {
  return buildSync({
    ...entry,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    minifyIdentifiers: rename,
    banner: { js: REQUIRE },
  }).outputFiles[0].text
}

export function writeTree(
  folder: string,
  { name, units, async }: Workload,
  { library, work, rare }: Version,
): void {
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  for (const harness of HARNESS_PACKAGES)
    symlinkSync(join(ROOT, 'node_modules', harness), join(folder, 'node_modules', harness), 'junction')
  symlinkSync(ROOT, join(folder, 'node_modules/perfrec'), 'junction')
  writeFileSync(join(folder, 'library.mjs'), library)
  // Counted in hundredths of a unit, so that 3% of 20 units comes out right over several calls.
  const hundredths = Math.round(100 * units * work)
  const count =
    hundredths % 100 === 0 ? hundredths / 100 : `((owed = (owed % 100) + ${hundredths}) / 100) | 0`
  const rarely = rare === 0 ? '' : `if (++calls % 1000 === 0) count += ${units * 1000 * rare}`
  writeFileSync(
    join(folder, 'task.mjs'),
    `import { unit } from './library.mjs'
let owed = 0, calls = 0
export ${async ? 'async' : ''} function task() {
  let result, count = ${count}
  ${rarely}
  for (let i = 0; i < count; i++) result = ${async ? 'await' : ''} unit(i)
  return result
}
`,
  )
  for (const { file, script } of Object.values(HARNESSES))
    writeFileSync(
      join(folder, file),
      `import { task } from './task.mjs'\n${script(JSON.stringify(name), async)}\n`,
    )
}

/** What this Node prints in a tree. Exit code 1 is a verdict, and no failure. */
export function outputOf(node: string, cwd: string, args: string[]): string {
  const { stdout, stderr, status } = spawnSync(node, args, { cwd, encoding: 'utf8' })
  if (stdout === '' || (status !== 0 && status !== 1)) throw new Error(stderr)
  return stdout
}
