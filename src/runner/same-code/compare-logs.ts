// Finds in the watchers' logs all that the two sides did differently, and in which phase.
import { isAbsolute } from 'node:path'
import type { Difference } from '../../analysis/findings/difference.js'
import { isInstalled } from '../../baseline/files.js'
import type { Trees } from '../../baseline/trees.js'
import { groupBy } from '../../interchange/groups.js'
import { pathFrom, rebasePath } from '../../runtime/paths.js'
import type { Launch } from '../launch.js'
import { type Edit, type SyntaxDiff, syntaxDiffOf } from './edits.js'
import { type CompiledScript, isTimed, type Log, SET_UP } from './format.js'
import { haveSameData, readAlike } from './inputs.js'
import type { ParsedScripts, Syntax } from './syntax.js'

export interface SideLog {
  script: Launch
  log: Log
}

/** A difference, and the phase in which it showed. */
export interface Event {
  phase: number
  difference: Difference
}

/** An edit, with the phases in which its function ran on either side. */
export interface PlacedEdit extends Edit {
  file: string
  phases: number[]
}

/** A script of the head. */
export interface MatchedScript extends CompiledScript, Pick<SyntaxDiff, 'extras'> {
  edits: PlacedEdit[]
}

export interface LogComparison {
  scripts: MatchedScript[]
  /** The differences in what the process took in, which all that follows may depend on. */
  inputs: Event[]
  /** Where unedited scripts ran other functions. */
  wirings: Event[]
  /** The head's paths that it loaded or read. */
  used: string[]
  /** Whether the head may run code that coverage does not show: native code, WebAssembly, or another process. */
  runsUnseen: boolean
}

type Matches = Pick<LogComparison, 'scripts' | 'inputs' | 'wirings'>

export function compareLogs(base: SideLog, head: SideLog, sources: ParsedScripts): LogComparison {
  const trees = { base: base.script.side.tree, head: head.script.side.tree }
  const logs = [base.log, head.log]
  const { scripts, inputs, wirings } = matchScripts(base.log.scripts, head.log.scripts, trees, sources)
  for (const { untraced } of logs)
    if (untraced)
      inputs.push({ phase: untraced.phase, difference: { kind: 'untraced', what: untraced.what } })
  inputs.push(...otherReads(base.log, head.log, trees))
  for (const [, phase] of unmatched(base.log.data, head.log.data, trees))
    inputs.push({ phase, difference: { kind: 'data' } })
  if (!sameVariables(base, head, trees)) inputs.push({ phase: SET_UP, difference: { kind: 'variables' } })
  const native = Math.min(...logs.map((log) => log.native ?? Infinity))
  if (native < Infinity && !haveSameData(trees))
    inputs.push({ phase: native, difference: { kind: 'native' } })
  const used = [...head.log.scripts.map(({ url }) => url), ...head.log.reads.map(([, path]) => path)]
  const runsUnseen =
    (head.log.untraced ?? head.log.native) !== undefined || used.some((path) => path.startsWith('wasm://'))
  return { scripts, inputs, wirings, used, runsUnseen }
}

/** The texts that only one side has. */
function unmatched(base: Log['data'], head: Log['data'], trees: Trees): Log['data'] {
  const open = new Map(head)
  const lost = base.filter(([text]) => !open.delete(text) && !open.delete(asInHead(text, trees)))
  return [...lost, ...open]
}

/** Of those that a script, its flags or its harness have set. The runner's own differ. */
function sameVariables(base: SideLog, head: SideLog, trees: Trees): boolean {
  const names = [base, head]
    .flatMap(({ script, log }) =>
      Object.keys(log.env).filter((name) => log.env[name] !== script.side.env[name]),
    )
    .filter((name) => !/^(PERFREC_.*|NODE_OPTIONS)$/.test(name))
  const [before, after] = [base, head].map(({ log }): Log['data'] =>
    [...new Set(names)].map((name) => [`${name}=${log.env[name]}`, SET_UP]),
  )
  return unmatched(before, after, trees).length === 0
}

function asInHead(text: string, { base, head }: Trees): string {
  return text.replaceAll(base.root, () => head.root)
}

/** Where the head has a path of the base. One outside the base's tree is shared. */
function pathInHead(path: string, { base, head }: Trees): string {
  return (isAbsolute(path) && rebasePath(path, base.root, head.root)) || path
}

/** What to call a file of either side in a message. */
function nameOf(path: string, trees: Trees): string {
  return isAbsolute(path) ? pathFrom(trees.head.cwd, pathInHead(path, trees)) : path || 'generated code'
}

function otherReads(base: Log, head: Log, trees: Trees): Event[] {
  const open = new Map(head.reads.map((read) => [read[0] + read[1], read]))
  const all = new Set(open.keys())
  const different = base.reads.filter(([aspect, path]) => {
    const other = [pathInHead(path, trees), path].find((each) => all.has(aspect + each))
    open.delete(aspect + other)
    return other === undefined || !readAlike(aspect, path, other)
  })
  return [...different, ...open.values()].map(([, path, phase]) => ({
    phase,
    difference: { kind: 'reads', file: nameOf(path, trees) },
  }))
}

function matchScripts(
  base: CompiledScript[],
  head: CompiledScript[],
  trees: Trees,
  sources: ParsedScripts,
): Matches {
  const found: Matches = { scripts: [], inputs: [], wirings: [] }
  const note = (events: Event[], kind: 'loads' | 'outside' | 'wiring', url: string, phase: number): unknown =>
    events.push({ phase, difference: { kind, file: nameOf(url, trees) } })
  const open = groupBy(head, ({ url }) => url)
  for (const script of base) {
    const candidates = open.get(pathInHead(script.url, trees)) ?? open.get(script.url) ?? []
    const [other] = candidates.splice(
      Math.max(
        0,
        candidates.findIndex(({ hash }) => hash === script.hash),
      ),
      1,
    )
    if (other === undefined) {
      note(found.inputs, 'loads', script.url, script.phase)
      continue
    }
    const diff = diffOf(script, other, trees, sources)
    if (diff === undefined) note(found.inputs, 'outside', other.url, Math.min(script.phase, other.phase))
    const edits = (diff?.edits ?? []).map((edit) => {
      const phases = [...phasesOf(edit.base, script), ...phasesOf(edit.head, other)]
      return {
        ...edit,
        file: nameOf(other.url, trees),
        phases: phases.filter((phase) => !edit.onlyCost || isTimed(phase)),
      }
    })
    found.scripts.push({ ...other, edits, extras: diff?.extras ?? [] })
    // The same files can be wired up in another way, as by `imports` in package.json. Packages are left out,
    // since a harness has timers that fire on one side only.
    if (diff === undefined || isInstalled(other.url)) continue
    for (const phase of rewiredIn(script, other, diff)) note(found.wirings, 'wiring', other.url, phase)
  }
  for (const { url, phase } of [...open.values()].flat()) {
    note(found.inputs, 'loads', url, phase)
  }
  return found
}

function diffOf(
  base: CompiledScript,
  head: CompiledScript,
  trees: Trees,
  sources: ParsedScripts,
): SyntaxDiff | undefined {
  if (base.hash === head.hash)
    return {
      edits: [],
      extras: [],
      ends: new Map(
        Object.values(base.ran)
          .flat()
          .map((end) => [end, end]),
      ),
    }
  const [before, after] = [sources.treeOf(base.hash), sources.treeOf(head.hash)]
  return before && after && syntaxDiffOf(before, after, (a, b) => a === b || asInHead(a, trees) === b)
}

/** The phases in which the first of some nested functions ran. Unless V8 says that it never did, it is taken to have. */
function phasesOf(nested: Syntax[], { ran, idle, phase }: CompiledScript): number[] {
  if (nested.length === 0) return []
  // V8 lets a method start at its name.
  if (nested.some(({ start, end }) => idle.some((range) => range[0] === end && range[1] <= start))) return []
  const phases = Object.keys(ran)
    .map(Number)
    .filter((each) => ran[each].includes(nested[0].end))
  return phases.length > 0 ? phases : [phase]
}

/** The phases in which the sides ran other functions of a script. */
function rewiredIn(base: CompiledScript, head: CompiledScript, { ends }: SyntaxDiff): number[] {
  return Object.keys({ ...base.ran, ...head.ran })
    .map(Number)
    .filter((phase) => {
      const [before = [], after = []] = [base.ran[phase], head.ran[phase]]
      const inHead = new Set(after)
      return (
        before.length !== after.length ||
        before.some((end) => ends.has(end) && !inHead.has(ends.get(end) as number))
      )
    })
}
