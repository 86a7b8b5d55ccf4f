import { execFileSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { ALLOCATED, HOW_TO_COUNT } from '../analysis/allocations.js'
import { valuesOf } from '../analysis/effect.js'
import type { Gate } from '../analysis/gate.js'
import { buildHistory, type History, type RunValues } from '../analysis/history.js'
import { InputError } from '../ftdc/input-error.js'
import type { ReadOptions } from '../ftdc/reader.js'
import { median } from '../statistics/descriptive.js'
import { hasSides, listFiles } from './find-files.js'
import { loadRun } from './load.js'

export type Order = History['order']

/** Reads stored runs, one at a time, and finds where their benchmarks shifted. */
export async function loadHistory(
  paths: string[],
  gate: Gate,
  order: Order | undefined,
  options: ReadOptions,
): Promise<History> {
  const runs: RunValues[] = []
  for (const path of paths.length === 1 ? await runsIn(paths[0]) : paths) {
    // Of a comparison's folder, only the head is this commit's.
    const { benchmarks } = await loadRun([hasSides(path) ? join(path, 'head') : path], options)
    const replicates = benchmarks.flatMap((benchmark) => benchmark.replicates)
    if (replicates.length === 0) throw new InputError(`${path} holds no benchmark`)
    const values = new Map<string, number>()
    for (const { name, replicates: all } of benchmarks) {
      const sound = valuesOf(
        all.filter(({ measurements }) => !measurements.failed && !measurements.incomplete),
        gate,
      )
      if (sound.length > 0) values.set(name, median(sound))
    }
    // Other tools' files say when they were written only through the file system.
    const start = replicates.reduce(
      (first, { measurements }) => Math.min(first, measurements.spans[0]?.[0] ?? Infinity),
      Infinity,
    )
    const time = new Date(start > 1e11 && start < Infinity ? start : statSync(path).mtimeMs)
    runs.push({ run: { path, time, ...replicates[0].environment }, values })
  }
  if (runs.length < 2)
    throw new InputError(`${paths[0]} is one run; name several, or a folder that has one folder for each`)
  if (runs.every(({ values }) => values.size === 0))
    throw new InputError(
      `no benchmark of these runs gives ${gate.metric === ALLOCATED ? `allocated bytes: ${HOW_TO_COUNT}` : `a ${gate.metric}`}`,
    )
  if (order === 'given') return buildHistory(runs, order, gate.metric)
  runs.sort((a, b) => a.run.time.getTime() - b.run.time.getTime())
  const ranks = order === 'time' ? undefined : commitRanks(runs.map(({ run }) => run.commit))
  if (ranks === undefined && order === 'commit') {
    throw new InputError(
      'not every run has a commit that this repository knows; fetch them, or pass --order time',
    )
  }
  if (ranks !== undefined)
    runs.sort((a, b) => (ranks.get(a.run.commit) as number) - (ranks.get(b.run.commit) as number))
  return buildHistory(runs, ranks === undefined ? 'time' : 'commit', gate.metric)
}

async function runsIn(folder: string): Promise<string[]> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [folder]
  const children = readdirSync(folder)
    .sort()
    .map((name) => join(folder, name))
  const runs: string[] = []
  for (const child of children)
    if (statSync(child).isDirectory() && (await listFiles(child, true)).length > 0) runs.push(child)
  return runs.length < 2 ? [folder] : runs
}

/** Each commit's place in the repository's history, ancestors first. Nothing where one is unknown. */
function commitRanks(commits: (string | undefined)[]): Map<string | undefined, number> | undefined {
  if (!commits.every((commit) => /^[0-9a-f]{40,64}$/.test(commit ?? ''))) return undefined
  try {
    const options = {
      input: [...new Set(commits)].join('\n'),
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      stdio: 'pipe',
    } as const
    const listed = execFileSync('git', ['rev-list', '--date-order', '--reverse', '--stdin'], options)
    return new Map(listed.split('\n').map((commit, i) => [commit, i]))
  } catch {
    return undefined
  }
}
