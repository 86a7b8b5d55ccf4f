import { execFileSync } from 'node:child_process'
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { perfrec, ROOT, tempDir, writeFiles } from './index.js'

/** A user's project, with perfrec and one of our copies of tinybench installed, or with nothing. */
export function project(files, tinybench = 'tinybench') {
  const cwd = writeFiles(tempDir(), {
    'package.json': '{ "type": "module" }',
    '.gitignore': 'node_modules\nout\n',
    ...files,
  })
  if (tinybench !== null) {
    cpSync(join(ROOT, 'node_modules', tinybench), join(cwd, 'node_modules/tinybench'), { recursive: true })
    symlinkSync(ROOT, join(cwd, 'node_modules/perfrec'))
  }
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
  const run = (more, env?, folder = '.') =>
    perfrec(args(more), { cwd: join(cwd, folder), env: { TMPDIR: scratch, TSX_DISABLE_CACHE: '1', ...env } })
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
    run,
    /** One pair of processes against the last commit, which is enough for a ratio. */
    against: (more, env?, folder?) =>
      run(['--against', 'main', '--overwrite', '--processes', '1', '--measure-all', ...more], env, folder),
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

/** The flags that a message says to pass, split as a shell would. */
export const advised = (text) =>
  execFileSync('sh', ['-c', `printf '%s\\n' ${/(?:pass|as with) (--.*)$/m.exec(text)[1]}`], {
    encoding: 'utf8',
  })
    .trimEnd()
    .split('\n')
