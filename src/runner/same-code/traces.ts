// Decides from the compared logs of one script which of its benchmarks ran the same code on the same data.
import { resolve } from 'node:path'
import type { Difference } from '../../analysis/findings/difference.js'
import type { RunFinding } from '../../analysis/findings/run.js'
import { isInstalled } from '../../baseline/files.js'
import { HARNESS_PACKAGES } from '../../harnesses/known.js'
import { groupBy } from '../../interchange/groups.js'
import { realPath } from '../../runtime/paths.js'
import type { Launch } from '../launch.js'
import type { LogComparison, MatchedScript, PlacedEdit } from './compare-logs.js'
import { isTimed, phasesAt, SET_UP } from './format.js'
import { dataIn, lastingData } from './leftovers.js'
import { NamedFiles } from './named-files.js'
import { Namings } from './namings.js'
import { type Reach, reachOf } from './reach.js'
import {
  descendants,
  descendantsThatRan,
  isFunction,
  lastNameIn,
  type ParsedScripts,
  type Syntax,
} from './syntax.js'

/** What a watch has shown of one unit. It has no `difference` where both sides ran the same code on the same data. */
export interface Watched {
  difference?: Difference
  findings: RunFinding[]
}

/** A script whose functions a benchmark may come to. */
interface Involved extends MatchedScript {
  tree: Syntax
  /** By where they end. */
  functions: Map<number, Syntax[]>
}

const IN_HARNESS: RegExp = new RegExp(`node_modules[\\\\/](${HARNESS_PACKAGES.join('|')})[\\\\/]`)

export class Traces {
  private readonly logs: LogComparison
  private readonly script: Launch
  /** The script's own file. */
  private readonly file: string
  private readonly edits: PlacedEdit[]
  private readonly involved: Involved[]
  /** Whether anything differs that code could come to. Most scripts of most commits have nothing. */
  private readonly hasTargets: boolean
  private namings: Namings | undefined
  private readonly files: NamedFiles

  constructor(logs: LogComparison, base: Launch, head: Launch, sources: ParsedScripts) {
    this.logs = logs
    this.script = head
    this.file = realPath(resolve(head.side.cwd, head.path))
    this.edits = logs.scripts.flatMap(({ edits }) => edits)
    this.involved = logs.scripts
      .filter((script) => this.isInvolved(script))
      .flatMap((script) => {
        const tree = sources.treeOf(script.hash)
        return tree === undefined
          ? []
          : { ...script, tree, functions: groupBy(descendants(tree).filter(isFunction), ({ end }) => end) }
      })
    this.files = new NamedFiles({ base: base.side.tree, head: head.side.tree }, logs.used)
    this.hasTargets =
      this.edits.length > 0 ||
      this.involved.some(({ tree }) => this.fileNamedIn(descendants(tree)) !== undefined)
  }

  /** The difference of a script that has run to its end. */
  ofScript(): Difference | undefined {
    const own = this.involved.filter(({ url }) => url === this.file).map(({ tree }) => tree)
    return (
      this.editIn([SET_UP], 'timed') ??
      this.eventIn([SET_UP]) ??
      this.reachable(() => this.reachFrom([...own, ...this.functionsIn(SET_UP)]))
    )
  }

  /** One result for each task that ran, in their order. `names` has those that are benchmarks. */
  ofTasks(names: (string | undefined)[]): Watched[] {
    /** The data that the tasks so far could reach where they did something different, with that difference. */
    const tainted = new Map<unknown, Difference>()
    let lasting: Set<Syntax> | undefined
    const dataOf = (reach: Reach): unknown[] => {
      lasting ??= new Set(this.involved.flatMap(({ tree, ran }) => lastingData(tree, ran[SET_UP] ?? [])))
      return [...dataIn(reach, lasting)]
    }
    const inSetUp = this.editIn([SET_UP], 'before') ?? this.askedExtra()
    const results = names.map((benchmark, position): Watched => {
      const { before, timed } = phasesAt(position)
      let reach: Reach | undefined
      const reached = (): Reach => {
        reach ??= this.reachFrom([...this.functionsIn(timed), ...this.functionsIn(before)])
        return reach
      }
      const done =
        this.editIn([timed], 'timed') ??
        this.editIn([before], 'before') ??
        this.eventIn([SET_UP, before, timed])
      const inherited = (): Difference | undefined =>
        tainted.size === 0
          ? undefined
          : dataOf(reached())
              .map((each) => tainted.get(each))
              .find(Boolean)
      const difference = done ?? inSetUp ?? this.reachable(reached) ?? inherited()
      if (difference !== undefined && inSetUp === undefined && position + 1 < names.length) {
        const left =
          difference.kind === 'edit' ? { ...difference, when: 'earlier-task' as const } : difference
        for (const each of dataOf(reached())) if (!tainted.has(each)) tainted.set(each, left)
      }
      return { difference, findings: benchmark === undefined ? [] : this.findingsOf(benchmark, position) }
    })
    results[names.findIndex(Boolean)]?.findings.push(...this.untimedEdits(SET_UP))
    return results
  }

  /** The project's own scripts, and the packages' that were edited or ran in the timed calls. A harness's only list the tasks. */
  private isInvolved({ url, ran, edits }: MatchedScript): boolean {
    if (!isInstalled(url) || edits.length > 0) return true
    return !IN_HARNESS.test(url) && Object.keys(ran).some((phase) => isTimed(Number(phase)))
  }

  private reachFrom(roots: Syntax[]): Reach {
    this.namings ??= new Namings(
      this.involved.map(({ url, tree, ran }) => ({
        url,
        tree,
        ran: Object.values(ran).flat(),
        inSetUp: ran[SET_UP] ?? [],
      })),
    )
    return reachOf(roots, this.namings)
  }

  private functionsIn(phase: number): Syntax[] {
    return this.involved.flatMap(({ ran, functions }) =>
      (ran[phase] ?? []).flatMap((end) => functions.get(end) ?? []),
    )
  }

  private editIn(phases: number[], when: 'timed' | 'before'): Difference | undefined {
    const edit = this.edits.find((each) => each.phases.some((phase) => phases.includes(phase)))
    return edit && { kind: 'edit', when, name: edit.name, file: edit.file }
  }

  /** An input that differs by the last of these phases, or other functions in one of them. */
  private eventIn(phases: number[]): Difference | undefined {
    const { inputs, wirings } = this.logs
    const last = Math.max(...phases)
    return (inputs.find(({ phase }) => phase <= last) ?? wirings.find(({ phase }) => phases.includes(phase)))
      ?.difference
  }

  /** A function that only one side has and that the set-up may look for, as in `if (plugin.onError)`. */
  private askedExtra(): Difference | undefined {
    const extras = new Set<unknown>(this.logs.scripts.flatMap((script) => script.extras))
    const asked = (extras.size === 0 ? [] : this.involved)
      .flatMap(({ tree, ran }) => descendantsThatRan(tree, ran[SET_UP] ?? []))
      .flatMap((node) =>
        ['MemberExpression', 'Literal', 'Property'].includes(node.type)
          ? (lastNameIn(node.key ?? node) ?? [])
          : [],
      )
    const name = asked.find((each) => extras.has(each))
    return name === undefined ? undefined : { kind: 'extra', name }
  }

  /** What some code did not come to under the watch, and might. */
  private reachable(reach: () => Reach): Difference | undefined {
    if (!this.hasTargets) return undefined
    const { nodes, names } = reach()
    const edit = this.edits.find(({ head, onlyCost }) => !onlyCost && nodes.has(head[0]))
    if (edit !== undefined) return { kind: 'edit', when: 'reachable', name: edit.name, file: edit.file }
    const name = this.logs.scripts.flatMap(({ extras }) => extras).find((each) => names.has(each))
    return name === undefined ? this.fileNamedIn(nodes) : { kind: 'extra', name }
  }

  private fileNamedIn(nodes: Iterable<Syntax>): Difference | undefined {
    for (const node of nodes) {
      const file = this.files.changedBy(node)
      if (file !== undefined) return { kind: 'names', file }
    }
    return undefined
  }

  private findingsOf(benchmark: string, position: number): RunFinding[] {
    const { before, timed } = phasesAt(position)
    const others = this.logs.scripts.filter(({ url }) => url !== this.file && !IN_HARNESS.test(url))
    const hasProject = others.some(({ url }) => url !== '' && !isInstalled(url))
    const isIdle =
      hasProject &&
      !this.logs.runsUnseen &&
      !this.script.start?.isLibrary &&
      others.every(({ ran }) => ran[timed] === undefined)
    return [
      ...this.untimedEdits(before, benchmark),
      ...(isIdle ? [{ code: 'no-project-code', benchmark } as const] : []),
    ]
  }

  /** Finds the project's edited functions that ran in this phase, and in no task's timed calls. */
  private untimedEdits(phase: number, benchmark?: string): RunFinding[] {
    const functions = this.logs.scripts
      .flatMap(({ url, edits }) => (url === this.file ? [] : edits))
      .filter(({ phases }) => phases.includes(phase) && !phases.some(isTimed))
      .map(({ name, file }) => `${name} (${file})`)
    return functions.length === 0
      ? []
      : [{ code: 'edit-before-timing', script: this.script.path, benchmark, functions }]
  }
}
