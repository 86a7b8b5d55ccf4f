// Writes the trees of a suite, and runs perfrec on them as a user would.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import type { Comparison } from '../../src/index.js'
import { bundled, ROOT } from '../verdicts/trees.js'
import type { Suite } from './catalog.js'

/** A module that prints its process's most resident kilobytes. */
const REPORT_PEAK =
  "data:text/javascript,process.on('exit', () => console.error('peak', String(process.resourceUsage().maxRSS)))"

export function bundleOf({ library }: Suite, rename = false): string {
  const contents = `import * as lib from '${library}'\nexport { lib }`
  return bundled({ stdin: { contents, resolveDir: ROOT } }, rename)
}

/** Writes a project that has tinybench and these files. */
export function writeTree(folder: string, files: Record<string, string>): string {
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  symlinkSync(join(ROOT, 'node_modules/tinybench'), join(folder, 'node_modules/tinybench'), 'junction')
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return folder
}

/** The statements that a script of a suite begins with. They define `inputs`, each with its `text` and `made`. */
export function preamble({ setUp = '', inputs, make }: Suite): string {
  return `import { Bench } from 'tinybench'
import { lib } from './lib.mjs'
${setUp}
const inputs = Object.entries(${JSON.stringify(inputs)}).map(([name, text]) => ({ name, text, made: ${make} }))
`
}

/** A suite's script. A task does its operation once a call, or so many hundredths of a time more as work.mjs says. */
export function scriptOf(suite: Suite): string {
  const loops = Object.entries(suite.operations).map(
    ([name, call]) => `for (const { name, text, made } of inputs) {
  const work = 100 + (more['${name} ' + name] ?? 0)
  let owed = 0
  bench.add('${name} ' + name, () => {
    let result
    for (owed += work; owed >= 100; owed -= 100) result = ${call}
    return result
  })
}`,
  )
  return `${preamble(suite)}import { more } from './work.mjs'\nconst bench = new Bench()\n${loops.join('\n')}\nawait bench.run()\n`
}

/** Runs the command in `head`, against the folder `base`. */
export async function compareTrees(
  base: string,
  head: string,
  flags: string[],
): Promise<Comparison & { seconds: number; peakBytes: number }> {
  const args = [
    `--import=${REPORT_PEAK}`,
    join(ROOT, 'dist/src/cli/main.js'),
    'run',
    '--against',
    base,
    '--format',
    'json',
    ...flags,
  ]
  const start = performance.now()
  const child = spawn(process.execPath, args, { cwd: head })
  const [output, log] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
  if (output === '') throw new Error(log)
  const peakBytes = 1024 * Number(/^peak (\d+)$/m.exec(log)?.[1])
  return { ...(JSON.parse(output) as Comparison), peakBytes, seconds: (performance.now() - start) / 1000 }
}
