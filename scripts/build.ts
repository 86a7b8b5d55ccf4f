// Builds dist. The code is bundled, since loading a hundred small modules would double a program's start-up.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { buildSync } from 'esbuild'

const ENTRIES: string[] = [
  'src/index.ts',
  'src/observe.ts',
  'src/tinybench.ts',
  'src/vitest.ts',
  'src/cli/main.ts',
  'src/runner/vitest/provider.ts',
  'src/runner/vitest/runner.ts',
]

rmSync('dist', { recursive: true, force: true })
const shared = { bundle: true, format: 'esm', outdir: 'dist', outbase: '.', logLevel: 'warning' } as const
const node = { ...shared, platform: 'node', target: 'node20.19', packages: 'external' } as const
buildSync({ ...node, entryPoints: ENTRIES, splitting: true, chunkNames: 'chunks/[name]-[hash]' })
// One file each: the first is loaded by every measured process, and the second goes into every report.
buildSync({ ...node, entryPoints: ['src/runner/child/preload.ts'] })
buildSync({ ...shared, entryPoints: ['src/report/browser/main.ts'], target: 'es2022' })

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'))
execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})
