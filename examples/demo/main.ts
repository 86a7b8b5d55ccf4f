// Judges a one-line edit of the semver package against the original, and then summarizes the edit's recordings.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const ROOT: string = join(import.meta.dirname, '../..')
const OUT: string = join(ROOT, 'runs/demo')

/** Two ways to collapse the white space in a range. They give the same text. */
const EDIT = {
  file: 'semver/classes/range.js',
  from: ".replace(SPACE_CHARACTERS, ' ')",
  to: ".split(/\\s/).filter((word) => word.trim()).join(' ')",
}

const trees: string = mkdtempSync(join(tmpdir(), 'perfrec-demo-'))
process.on('exit', () => rmSync(trees, { recursive: true, force: true }))

for (const tree of ['original', 'edited']) {
  cpSync(join(import.meta.dirname, 'bench.ts'), join(trees, tree, 'bench.mts'))
  for (const name of ['semver', 'tinybench'])
    cpSync(join(ROOT, 'node_modules', name), join(trees, tree, 'node_modules', name), { recursive: true })
}
const edited: string = join(trees, 'edited/node_modules', EDIT.file)
const source: string = readFileSync(edited, 'utf8')
if (!source.includes(EDIT.from)) throw new Error(`${EDIT.file} has no ${EDIT.from}; run "npm ci"`)
writeFileSync(edited, source.replace(EDIT.from, EDIT.to))
console.log(`${EDIT.file}\n- ${EDIT.from}\n+ ${EDIT.to}`)

function perfrec(...args: string[]): void {
  console.log(`\n$ perfrec ${args.join(' ')}\n`)
  const { status } = spawnSync(process.execPath, [join(ROOT, 'dist/src/cli/main.js'), ...args], {
    cwd: join(trees, 'edited'),
    stdio: 'inherit',
  })
  // 1 is the verdict that the demo is there to show.
  if (status !== 0 && status !== 1) process.exit(status ?? 1)
}

perfrec('run', 'bench.mts', '--against', '../original', '--out', OUT, '--overwrite')
perfrec('summary', join(OUT, 'head'))
