import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { perfrec, ROOT, tempDir, writeFiles } from './index.js'

/** A user's project, with tinybench and perfrec installed. */
export function project(files) {
  const cwd = writeFiles(tempDir(), {
    'package.json': '{ "type": "module" }',
    '.gitignore': 'node_modules\nout\n',
    ...files,
  })
  mkdirSync(join(cwd, 'node_modules'), { recursive: true })
  cpSync(join(ROOT, 'node_modules/tinybench'), join(cwd, 'node_modules/tinybench'), { recursive: true })
  symlinkSync(ROOT, join(cwd, 'node_modules/perfrec'))
  const scratch = tempDir()
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    })
  const args = (more) => [
    'run',
    '--out',
    'out',
    '--warmup',
    '1ms',
    '--budget',
    '1ms',
    '--format',
    'json',
    ...more,
  ]
  return {
    cwd,
    scratch,
    git,
    args,
    commit() {
      git('init', '-b', 'main')
      git('add', '-A')
      git('commit', '-m', 'base')
    },
    run: (more, env?) =>
      perfrec(args(more), { cwd, env: { TMPDIR: scratch, TSX_DISABLE_CACHE: '1', ...env } }),
  }
}

/** A script whose tasks say how long they took, so that verdicts do not depend on the machine. */
export function script(tasks, { before = '', after = '' } = {}) {
  const added = Object.entries(tasks).map(
    ([name, ms]) => `bench.add(${JSON.stringify(name)}, () => ({ overriddenDuration: ${ms} }))`,
  )
  return `import { Bench } from 'tinybench'\n${before}\nconst bench = new Bench()\n${added.join('\n')}\nawait bench.run()\n${after}`
}

export const field = (result, key) =>
  Object.fromEntries(result.json().benchmarks.map((benchmark) => [benchmark.name, benchmark[key]]))
