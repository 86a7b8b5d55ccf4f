// Decides from the watchers' logs whether the two sides ran the same code on the same data.
import { isAbsolute } from 'node:path'
import { isInstalled } from '../../baseline/files.js'
import type { Trees } from '../../baseline/trees.js'
import { rebasePath } from '../../runtime/paths.js'
import type { Side } from '../side.js'
import { type SyntaxDiff, syntaxDiffOf } from './edits.js'
import type { CompiledScript, Log } from './format.js'
import { haveSameData, readAlike } from './inputs.js'
import { descendantsThatRan, lastNameIn, type ParsedScripts } from './syntax.js'

export interface Watched {
  side: Side
  log: Log
}

type Changes = Pick<SyntaxDiff, 'edits' | 'extras'>

/** A script of the head, with its changes in functions that never ran. */
export type MatchedScript = CompiledScript & Changes

/** The head's scripts where all is the same, and nothing where anything differs or cannot be known. */
export function compareLogs(
  base: Watched,
  head: Watched,
  sources: ParsedScripts,
): MatchedScript[] | undefined {
  if (base.log.opaque || head.log.opaque) return undefined
  const trees = { base: base.side.tree, head: head.side.tree }
  const sameInputs =
    sameData(base.log.data, head.log.data, trees) &&
    sameVariables(base, head, trees) &&
    sameReads(base.log, head.log, trees)
  if (!sameInputs) return undefined
  const scripts = matchScripts(base.log.scripts, head.log.scripts, trees, sources)
  if (scripts === undefined || asksForExtra(scripts, sources)) return undefined
  return (base.log.native || head.log.native) && !haveSameData(trees) ? undefined : scripts
}

/** Whether code that ran may look for a function that only one side has, as in `if (plugin.onError)`. */
function asksForExtra(scripts: MatchedScript[], sources: ParsedScripts): boolean {
  const extras = new Set<string | undefined>(scripts.flatMap((script) => script.extras))
  if (extras.size === 0) return false
  return involvedIn(scripts).some(({ hash, ran }) => {
    const tree = sources.treeOf(hash)
    return (
      tree !== undefined &&
      descendantsThatRan(tree, ran).some(
        (node) =>
          ['MemberExpression', 'Literal', 'Property'].includes(node.type) &&
          extras.has(lastNameIn(node.key ?? node)),
      )
    )
  })
}

/** The project's own, and the packages' that the task called or that were edited. */
export function involvedIn(scripts: MatchedScript[]): MatchedScript[] {
  return scripts.filter(({ url, called, edits }) => !isInstalled(url) || called.length + edits.length > 0)
}

function sameData(base: string[], head: string[], trees: Trees): boolean {
  const inHead = new Set(head)
  return (
    base.length === head.length && base.every((text) => inHead.has(text) || inHead.has(asInHead(text, trees)))
  )
}

/** Of those that a script, its flags or its harness have set. The runner's own differ. */
function sameVariables(base: Watched, head: Watched, trees: Trees): boolean {
  const names = [base, head]
    .flatMap(({ side, log }) => Object.keys(log.env).filter((name) => log.env[name] !== side.env[name]))
    .filter((name) => !/^(PERFREC_.*|NODE_OPTIONS)$/.test(name))
  const [before, after] = [base, head].map(({ log }) =>
    [...new Set(names)].map((name) => `${name}=${log.env[name]}`),
  )
  return sameData(before, after, trees)
}

function asInHead(text: string, { base, head }: Trees): string {
  return text.replaceAll(base.root, () => head.root)
}

/** Where the head has a path of the base. One outside the base's tree is shared. */
function pathInHead(path: string, { base, head }: Trees): string {
  return (isAbsolute(path) && rebasePath(path, base.root, head.root)) || path
}

function sameReads(base: Log, head: Log, trees: Trees): boolean {
  const unmatched = new Set(head.reads.map(([aspect, path]) => aspect + path))
  const all = new Set(unmatched)
  const alike = base.reads.every(([aspect, path]) => {
    const other = [pathInHead(path, trees), path].find((each) => all.has(aspect + each))
    unmatched.delete(aspect + other)
    return other !== undefined && readAlike(aspect, path, other)
  })
  return alike && unmatched.size === 0
}

function matchScripts(
  base: CompiledScript[],
  head: CompiledScript[],
  trees: Trees,
  sources: ParsedScripts,
): MatchedScript[] | undefined {
  if (base.length !== head.length) return undefined
  const open = new Map<string, CompiledScript[]>()
  for (const script of head) open.set(script.url, [...(open.get(script.url) ?? []), script])
  const matched: MatchedScript[] = []
  for (const script of base) {
    const candidates = open.get(pathInHead(script.url, trees)) ?? open.get(script.url) ?? []
    const [other] = candidates.splice(
      Math.max(
        0,
        candidates.findIndex(({ hash }) => hash === script.hash),
      ),
      1,
    )
    const changes = other && changesBetween(script, other, trees, sources)
    if (changes === undefined) return undefined
    matched.push({ ...other, ...changes })
  }
  return matched
}

/** Nothing where the two differ in what ran. */
function changesBetween(
  base: CompiledScript,
  head: CompiledScript,
  trees: Trees,
  sources: ParsedScripts,
): Changes | undefined {
  let diff: SyntaxDiff | undefined = {
    edits: [],
    extras: [],
    ends: new Map(base.ran.map((end) => [end, end])),
  }
  if (base.hash !== head.hash) {
    const [before, after] = [sources.treeOf(base.hash), sources.treeOf(head.hash)]
    const sameText = (a: string, b: string): boolean => a === b || asInHead(a, trees) === b
    diff = before && after && syntaxDiffOf({ ...base, tree: before }, { ...head, tree: after }, sameText)
  }
  if (diff === undefined) return undefined
  const { ends, ...changes } = diff
  // The same files can be wired up in another way, as by `imports` in package.json. Packages are left out,
  // since a harness has timers that fire on one side only.
  const isAlike = (key: 'ran' | 'called'): boolean => {
    const inHead = new Set(head[key])
    return (
      base[key].length === head[key].length &&
      base[key].every((end) => !ends.has(end) || inHead.has(ends.get(end) as number))
    )
  }
  return (isAlike('ran') && isAlike('called')) || isInstalled(head.url) ? changes : undefined
}
