// Writes the project of the suite, and makes the head's edits in it.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { buildSync } from 'esbuild'
import * as inputs from '../verdicts/inputs.js'
import { REQUIRE, ROOT } from '../verdicts/trees.js'
import { benchmarkName, EDITS, type Edit, SCRIPTS, type Script } from './catalog.js'

const IMPORT_INPUTS = `import { ${Object.keys(inputs).join(', ')} } from './inputs.mjs'`

/** Returns the paths of its benchmark scripts. */
export function writeProject(folder: string): string[] {
  for (const name of ['tinybench', ...SCRIPTS.map(({ library }) => library)]) {
    if (EDITS.some(({ library }) => library === name)) {
      buildSync({
        stdin: { contents: `import * as library from '${name}'\nexport default library`, resolveDir: ROOT },
        outfile: join(folder, `lib/${name}.mjs`),
        bundle: true,
        format: 'esm',
        platform: 'node',
        banner: { js: REQUIRE },
      })
    } else {
      const link = join(folder, 'node_modules', name)
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(join(ROOT, 'node_modules', name), link, 'junction')
    }
  }
  mkdirSync(join(folder, 'bench'))
  const constants = Object.entries(inputs).map(
    ([name, value]) => `export const ${name} = ${JSON.stringify(value)}\n`,
  )
  writeFileSync(join(folder, 'bench/inputs.mjs'), constants.join(''))
  return SCRIPTS.map((script) => {
    const path = `bench/${basename(script.library)}.bench.mjs`
    writeFileSync(join(folder, path), sourceOf(script))
    return path
  })
}

function sourceOf({ library, setUp, tasks }: Script): string {
  const adds = Object.entries(tasks).map(
    ([task, call]) => `bench.add(${JSON.stringify(benchmarkName(library, task))}, () => ${call})`,
  )
  return `import { Bench } from 'tinybench'
${IMPORT_INPUTS}
${setUp}
const bench = new Bench()
${adds.join('\n')}
await bench.run()
`
}

/** Adds a loop to the function, sized on this machine so that its benchmark takes `share` longer. */
export function slowDown(folder: string, edit: Edit, share: number): void {
  const file = join(folder, `lib/${edit.library}.mjs`)
  const code = readFileSync(file, 'utf8')
  const opening = new RegExp(`(function ${edit.function}|\\.${edit.function} = function)\\(.*\\) \\{$`, 'm')
  if (!opening.test(code)) throw new Error(`${edit.library} has no function ${edit.function}`)
  // All of the edit is inside the function, since every benchmark of the library runs the rest of the file.
  // The clock hides the count from V8, which compiles a faster loop for a constant.
  const write = (rounds: string): void =>
    writeFileSync(
      file,
      code.replace(
        opening,
        (line) => `${line} {
  let a = 1, b = 2, c = 3, d = 4;
  for (let i = Math.min(${rounds}, Date.now()) | 0; i > 0; i--) { a = (a + i) ^ 1; b = (b + i) ^ 2; c = (c + i) ^ 3; d = (d + i) ^ 4 }
  globalThis.addedState = (a ^ b ^ c ^ d) & 0xffff;
}`,
      ),
    )
  write('globalThis.addedRounds')
  write(roundsFor(folder, edit, share))
}

function roundsFor(folder: string, { library, task }: Edit, share: number): string {
  const [{ setUp, tasks }] = SCRIPTS.filter((script) => script.library === library)
  const file = join(folder, 'bench/probed.mjs')
  writeFileSync(
    file,
    `${IMPORT_INPUTS}
${setUp}
export const unit = () => ${tasks[task]}
export const setRounds = (rounds) => { globalThis.addedRounds = rounds }
`,
  )
  const args = ['--import=tsx', join(ROOT, 'bench/verdicts/probe.ts'), 'rounds', file, String(share)]
  const rounds = execFileSync(process.execPath, args, { encoding: 'utf8' }).trim()
  rmSync(file)
  return rounds
}
