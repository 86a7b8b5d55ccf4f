// Records two implementations of a CSV parser, six processes each, then summarizes and compares them.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'

function perfrec(...args: string[]): void {
  console.log(`\n$ perfrec ${args.join(' ')}\n`)
  execFileSync(process.execPath, ['dist/src/cli/main.js', ...args], { stdio: 'inherit' })
}

rmSync('runs/demo', { recursive: true, force: true })
for (let round = 0; round < 6; round++) {
  for (const parser of ['split', 'scan']) {
    execFileSync(process.execPath, [
      ...process.execArgv,
      'examples/demo/record.ts',
      parser,
      `runs/demo/${parser}`,
    ])
  }
}
perfrec('summary', 'runs/demo/scan')
perfrec('compare', 'runs/demo/split', 'runs/demo/scan')
