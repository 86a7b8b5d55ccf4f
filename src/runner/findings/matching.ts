// Finds benchmarks that are matched by name, and may not be the same benchmark.
import type { RunFinding } from '../../analysis/findings/run.js'
import { benchmarkFiles } from '../../baseline/benchmark-files.js'
import { sameContent } from '../../baseline/files.js'
import { counterpart, type Trees } from '../../baseline/trees.js'
import { pathFrom } from '../../runtime/paths.js'
import { armOn, contrastOf, type Unit } from '../arms.js'
import { benchmarkFileOf, counterpartOf, type Program, type Script } from '../programs.js'

export function matchingFindings(
  programs: Program[],
  units: Unit[],
  trees: Trees,
  sameScripts: boolean,
): RunFinding[] {
  return programs
    .filter(({ side, failure }) => side.role === 'head' && failure === undefined)
    .flatMap((head) => {
      const base = counterpartOf(head, programs)
      const own = units.filter(({ arms }) => arms.some(({ program }) => program === head || program === base))
      if (own.length === 0) return []
      if (base === undefined) return [newScript(head, own)]
      const edits = edited(head, trees, sameScripts)
      if (base.failure || head.kind !== 'script' || base.kind !== 'script') return edits
      return [
        ...edits,
        ...renamed(head, own, sameScripts),
        ...repeatedNames(head, base, own, sameScripts),
        ...unlikeNames(head, own),
      ]
    })
}

function newScript({ path }: Program, units: Unit[]): RunFinding {
  const [earlier] = units.flatMap((unit) => contrastOf(unit)?.[0] ?? [])
  return { code: 'new-script', script: path, comparedWith: earlier?.program.path }
}

/** The names that each pair of tasks has on the two sides. */
function pairedTasks(units: Unit[]): [head: string, base: string][] {
  return units.flatMap((unit) => {
    const [base, head] = contrastOf(unit) ?? []
    return base?.kind === 'task' && head?.kind === 'task' ? [[head.task, base.task] as [string, string]] : []
  })
}

/** Finds tasks that --same-scripts paired by position, though their names differ in more than a version. */
function unlikeNames({ path }: Script, units: Unit[]): RunFinding[] {
  const withoutVersions = (name: string): string => name.replace(/\w*\d[\w.+-]*/g, '')
  const pairs = pairedTasks(units).filter(([head, base]) => withoutVersions(head) !== withoutVersions(base))
  return pairs.length === 0 ? [] : [{ code: 'matched-by-position', script: path, pairs }]
}

function edited(program: Program, trees: Trees, sameScripts: boolean): RunFinding[] {
  const { path, trace } = program
  const files = benchmarkFiles(benchmarkFileOf(program), [...trace.load, ...trace.read], trees.head)
    .filter((file) => !trace.write.has(file) && !sameContent(file, counterpart(file, trees)))
    .map((file) => pathFrom(trees.head.cwd, file))
  return files.length === 0 ? [] : [{ code: 'script-differs', script: path, files, sameScripts }]
}

function renamed({ path }: Script, units: Unit[], sameScripts: boolean): RunFinding[] {
  const [gained, lost] = (['base', 'head'] as const).map((role) =>
    units.filter((unit) => armOn(unit, role) === undefined).map(({ name }) => name),
  )
  if (lost.length === 0 || gained.length === 0) return []
  return [{ code: 'maybe-renamed', script: path, lost, gained, sameScripts }]
}

function repeatedNames(head: Script, base: Script, units: Unit[], sameScripts: boolean): RunFinding[] {
  const compared = pairedTasks(units)
  const names = [...new Set([...head.repeated.keys(), ...base.repeated.keys()])].filter(
    (name) =>
      compared.some(([task]) => task === name || task.startsWith(`${name} #`)) &&
      !(sameScripts && head.repeated.get(name) === base.repeated.get(name)),
  )
  return names.length === 0 ? [] : [{ code: 'repeated-names', script: head.path, names, sameScripts }]
}
