// Warns where benchmarks that are matched by name may not be the same benchmark.
import { benchmarkFiles } from '../../baseline/benchmark-files.js'
import { sameContent } from '../../baseline/files.js'
import { counterpart, type Trees } from '../../baseline/trees.js'
import { pathFrom } from '../../runtime/paths.js'
import { listed, listedNames } from '../../text/lists.js'
import { counterpartOf, type Unit } from '../plan.js'
import { benchmarkFileOf, type Script } from '../script.js'

const ADVICE = "--same-scripts runs the head's scripts on both sides"

export function matchingWarnings(
  scripts: Script[],
  units: Unit[],
  trees: Trees,
  sameScripts: boolean,
): string[] {
  return scripts
    .filter(({ side, failure }) => side.role === 'head' && failure === undefined)
    .flatMap((head) => {
      const base = counterpartOf(head, scripts)
      const own = units.filter(({ members }) =>
        members.some(({ script }) => script === head || script === base),
      )
      if (own.length === 0) return []
      if (base === undefined) return [newScript(head, own)]
      const edits = edited(head, trees, sameScripts)
      return base.failure
        ? edits
        : [
            ...edits,
            ...renamed(head, own, sameScripts),
            ...byPosition(head, base, own, sameScripts),
            ...unlikeNames(head, own),
          ]
    })
}

function newScript({ path }: Script, units: Unit[]): string {
  const earlier = units.find(({ members }) => members.length === 2)?.members[1].script.path
  return `${path} is new, so it is compared with ${earlier ? `the tasks of ${earlier}` : 'nothing'}; ${ADVICE}`
}

/** Tasks that --same-scripts paired by position, though their names differ in more than a version. */
function unlikeNames({ path }: Script, units: Unit[]): string[] {
  const pairs = units.flatMap(({ members: [head, base] }) => {
    const [now, then] = [head, base ?? head].map(({ task }) => task?.replace(/\w*\d[\w.+-]*/g, ''))
    return now === then ? [] : `"${head.task}" with "${base.task}"`
  })
  if (pairs.length === 0) return []
  return [
    `${path} has names that are matched only by their position (${listed(pairs)}); give them names that do not change`,
  ]
}

function edited(script: Script, trees: Trees, sameScripts: boolean): string[] {
  const { path, trace } = script
  const { cwd } = trees.head
  const files = benchmarkFiles(benchmarkFileOf(script), [...trace.load, ...trace.read], trees.head)
    .filter((file) => !trace.write.has(file) && !sameContent(file, counterpart(file, trees)))
    .map((file) => pathFrom(cwd, file))
  if (files.length === 0) return []
  const where = files.length === 1 && files[0] === path ? '' : ` (in ${listed(files)})`
  const advice = sameScripts
    ? 'the baseline cannot run what needs the new code, so move such tasks to a script of their own'
    : ADVICE
  return [`${path} differs between the sides${where}, so they may not do the same work; ${advice}`]
}

function renamed({ path }: Script, units: Unit[], sameScripts: boolean): string[] {
  const lone = (role: string): string[] =>
    units
      .filter(({ members }) => members.length === 1 && members[0].script.side.role === role)
      .map(({ name }) => name)
  const [lost, gained] = [lone('base'), lone('head')]
  if (lost.length === 0 || gained.length === 0) return []
  const advice = sameScripts ? 'give them names that do not change' : '--same-scripts compares them'
  return [
    `${path} lost ${listedNames(lost)} and gained ${listedNames(gained)}; if they were renamed, ${advice}`,
  ]
}

function byPosition(head: Script, base: Script, units: Unit[], sameScripts: boolean): string[] {
  const compared = units.filter(({ members }) => members.length === 2).map(({ members }) => members[0].task)
  const names = [...new Set([...head.repeated.keys(), ...base.repeated.keys()])].filter(
    (name) =>
      compared.some((task) => task === name || task?.startsWith(`${name} #`)) &&
      !(sameScripts && head.repeated.get(name) === base.repeated.get(name)),
  )
  if (names.length === 0) return []
  const advice = `give each bench or suite a name${sameScripts ? '' : ', or pass --same-scripts'}`
  return [
    `${head.path} repeats ${listedNames(names)}, so these are matched only by their position; ${advice}`,
  ]
}
