// Compares two implementations of a CSV parser in lockstep, and then summarizes the new one's recordings.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'

const CLI = join(import.meta.dirname, '../../dist/src/cli/main.js')

function perfrec(...args: string[]): void {
  console.log(`\n$ perfrec ${args.join(' ')}\n`)
  const { status } = spawnSync(process.execPath, [CLI, ...args], {
    cwd: join(import.meta.dirname, 'scan'),
    stdio: 'inherit',
  })
  if (status !== 0) process.exit(status ?? 1)
}

perfrec('run', 'bench.ts', '--against', '../split', '--out', '../../../runs/demo', '--overwrite')
perfrec('summary', '../../../runs/demo/head')
