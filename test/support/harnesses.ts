import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './index.js'
import { project } from './project.js'

/** A project with links to some of our packages, as `{ its name: ours }`. */
export function projectWith(packages, files) {
  const made = project({ 'probe.cjs': PROBE, ...files }, null)
  mkdirSync(join(made.cwd, 'node_modules'), { recursive: true })
  for (const [name, ours] of Object.entries(packages))
    symlinkSync(
      ours === 'perfrec' ? ROOT : join(ROOT, 'node_modules', ours),
      join(made.cwd, 'node_modules', name),
    )
  return {
    ...made,
    node: (...args) => spawnSync(process.execPath, args, { cwd: made.cwd, encoding: 'utf8' }),
  }
}

/**
 * `spend(ms)` moves a clock that stands still otherwise, for perfrec and for the real harness alike.
 * `mark(text)` writes down the order of things, without repeats in a row.
 */
export const PROBE = `let now = 1000, last
globalThis.spend = (ms) => { now += ms }
if (!process.env.REAL_CLOCK) {
  performance.now = () => (now += 1e-9)
  process.hrtime = Object.assign(([s, ns] = [0, 0]) => {
    const all = Math.round((now += 1e-6) * 1e6) - s * 1e9 - ns
    return [Math.floor(all / 1e9), all % 1e9]
  }, { bigint: () => BigInt(Math.round(now * 1e6)) })
}
globalThis.mark = (text) => {
  if (text !== last) require('fs').appendFileSync(__dirname + '/marks', process.pid + ' ' + text + '\\n')
  last = text
}`

/** What each process has marked since the last call. */
export function takeMarks(cwd) {
  const file = join(cwd, 'marks')
  const marks = new Map()
  for (const line of existsSync(file) ? readFileSync(file, 'utf8').trimEnd().split('\n') : []) {
    const [, pid, text] = /^(\d+) (.*)/.exec(line)
    marks.set(pid, [...(marks.get(pid) ?? []), text])
  }
  rmSync(file, { force: true })
  return [...marks.values()]
}

/** By name, the mean in milliseconds, to three decimals. */
export const means = (result) =>
  Object.fromEntries(
    result.json().benchmarks.map(({ name, latency }) => [name, Math.round(latency.mean / 1e3) / 1e3]),
  )
