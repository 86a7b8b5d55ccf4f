import { execFileSync } from 'node:child_process'
import { cpSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { runInProcess } from './in-process.js'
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
  const quick = (more) => ['--out', 'out', '--warmup', '1ms', '--budget', '1ms', ...more]
  const args = (more) => ['run', '--format', 'json', ...quick(more)]
  const place = (env, folder = '.') => ({ cwd: join(cwd, folder), env: { TMPDIR: scratch, ...env } })
  const run = (more, env?, folder?) => runInProcess(quick(more), place(env, folder))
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
    /** The same through the command. */
    spawn: (more, env?) => perfrec(args(more), place(env)),
    /** One pair of processes against the last commit, which is enough for a ratio. */
    against: (more, env?, folder?) =>
      run(['--against', 'main', '--overwrite', '--processes', '1', '--measure-all', ...more], env, folder),
    /** Stops before the first round against the last commit. `ratios` has what each task of `script` stated in the head, over the base. */
    survey(more, env?, folder?) {
      const log = join(writeFiles(tempDir(), { 'node_modules/stated': '' }), 'node_modules/stated')
      const flags = quick(['--against', 'main', '--overwrite', ...more])
      const result = runInProcess(flags, { ...place({ STATED: log, ...env }, folder), untilRounds: true })
      const ms = { base: {}, head: {} }
      for (const line of readFileSync(log, 'utf8').split('\n').filter(Boolean)) {
        const [from, name, stated] = JSON.parse(line)
        ms[from.startsWith(cwd) ? 'head' : 'base'][name] = stated
      }
      const ratios = Object.entries(ms.head).map(([name, stated]) => [name, stated / ms.base[name]])
      return { ...result, ratios: Object.fromEntries(ratios) }
    },
  }
}

/** States a task's duration, and for a survey writes it down. */
const STATE = `const { STATED } = process.env
const state = (name, ms) => {
  if (STATED) process.getBuiltinModule('fs').appendFileSync(STATED, JSON.stringify([process.cwd(), name, ms]) + '\\n')
  return { overriddenDuration: ms }
}`

/** A script whose tasks say how long they took, so that verdicts do not depend on the machine. */
export function script(tasks, { before = '', after = '' } = {}) {
  const added = Object.entries(tasks).map(
    ([name, ms]) => `bench.add(${JSON.stringify(name)}, () => state(${JSON.stringify(name)}, ${ms}))`,
  )
  return `import { Bench } from 'tinybench'\n${before}\n${STATE}\nconst bench = new Bench()\n${added.join('\n')}\nawait bench.run()\n${after}`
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
