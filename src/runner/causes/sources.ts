// What the frames of one side's profiles are, by the texts that its processes ran.
import type { Runtime } from 'node:inspector'
import { isAbsolute, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { ANONYMOUS, TOP_LEVEL } from '../../analysis/causes/frames.js'
import type { Tree } from '../../baseline/trees.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import type { SourceFunction } from './matching.js'
import { functionAt, type Outlined, outline } from './outline.js'
import { type Origins, originsOf } from './source-map.js'

/** Lines of more characters than this, on average, are a minifier's. */
const MINIFIED_LINE = 200

interface CompiledScript {
  lineStarts: number[]
  /** Absent where it was not parsed. */
  outlined?: (SourceFunction & Pick<Outlined, 'start' | 'end'>)[]
  /** The functions that V8 has come upon, by position. */
  sampled: Map<string, SourceFunction>
}

/** The file at a script's address, where it has one. */
export function pathOf(url: string): string | undefined {
  if (url.startsWith('file:///')) return fileURLToPath(url)
  return isAbsolute(url) ? url : undefined
}

export class FrameResolver {
  private readonly tree: Tree
  private readonly head: Tree
  /** By path. */
  private readonly scripts: Map<string, CompiledScript> = new Map()

  /** `tree` is the side's own, which may be the `head`. */
  constructor(tree: Tree, head: Tree) {
    this.tree = tree
    this.head = head
  }

  get functions(): SourceFunction[] {
    return [...this.scripts.values()].flatMap(
      ({ outlined, sampled }) =>
        outlined ?? [...sampled.values()].sort((a, b) => a.line - b.line || a.column - b.column),
    )
  }

  /** What the baseline shares with the head, such as its packages, is named as in the head. */
  fileOf(path: string): string {
    const { cwd } = isInside(path, this.tree.root) ? this.tree : this.head
    return isAbsolute(path) ? pathFrom(cwd, path) : path
  }

  /** Code without the place of either tree, which compilers write into it. */
  withoutRoots(code: string): string {
    const roots = [this.tree.root, this.head.root].sort((a, b) => b.length - a.length)
    return roots.reduce(
      (text, root) => text.replaceAll(pathToFileURL(root).pathname, '').replaceAll(root, ''),
      code,
    )
  }

  has(path: string): boolean {
    return this.scripts.has(path)
  }

  /** Without `code`, its functions are known only by what V8 says of them. */
  add(path: string, code: string | undefined): void {
    const lineStarts = [0]
    for (const { index, 0: end } of code?.matchAll(/\r\n?|[\n\u2028\u2029]/g) ?? [])
      lineStarts.push(index + end.length)
    const script: CompiledScript = { lineStarts, sampled: new Map() }
    this.scripts.set(path, script)
    try {
      if (code) script.outlined = this.outline(path, code, lineStarts)
    } catch {
      // V8 may know syntax that acorn does not.
    }
  }

  functionOf(path: string, { functionName, lineNumber, columnNumber }: Runtime.CallFrame): SourceFunction {
    if (!this.has(path)) this.add(path, undefined)
    const { outlined, lineStarts, sampled } = this.scripts.get(path) as CompiledScript
    const key = `${lineNumber}:${columnNumber}`
    const found =
      sampled.get(key) ??
      (outlined
        ? functionAt(outlined, lineStarts[lineNumber] + columnNumber)
        : {
            name: functionName || ANONYMOUS,
            path: `/${functionName}`,
            file: this.fileOf(path),
            line: lineNumber,
            column: columnNumber,
          })
    sampled.set(key, found)
    return found
  }

  /** The innermost function around each range of offsets. A script that was not parsed has none. */
  functionsAt(path: string | undefined, ranges: [start: number, end: number][]): SourceFunction[] {
    const outlined = path === undefined ? undefined : this.scripts.get(path)?.outlined
    return ranges.flatMap(
      ([from, to]) => outlined?.findLast(({ start, end }) => start <= from && to <= end) ?? [],
    )
  }

  private outline(path: string, code: string, lineStarts: number[]): CompiledScript['outlined'] {
    const origins = originsOf(code, path)
    const originAt = (offset: number): ReturnType<Origins> => origins?.(...positionOf(offset, lineStarts))
    const minified = origins === undefined && code.length > MINIFIED_LINE * lineStarts.length
    const hasRoots = this.withoutRoots(code) !== code
    const files = new Map<string, string>()
    const functions: NonNullable<CompiledScript['outlined']> = []
    for (const [i, each] of outline(code, (offset) => originAt(offset)?.name, minified).entries()) {
      const [line, column] = positionOf(each.start, lineStarts)
      // Not every compiler maps a function's first token.
      const mapped = i === 0 ? undefined : (originAt(each.start) ?? originAt(each.bodyStart))
      const origin = mapped ?? { path, line: origins ? 0 : line, column: origins ? 0 : column }
      const file = files.get(origin.path) ?? this.fileOf(origin.path)
      files.set(origin.path, file)
      const outer = each.within > 0 ? functions[each.within] : undefined
      const generated = i > 0 && origins !== undefined && mapped === undefined
      // A loader such as Vitest's puts a function around a module's code.
      const isWrapper = generated && each.name === ANONYMOUS && !outer && line === 0
      functions.push({
        ...each,
        name: isWrapper ? TOP_LEVEL : each.name,
        tokens: hasRoots
          ? each.tokens.map((token) => (token.includes(sep) ? this.withoutRoots(token) : token))
          : each.tokens,
        file,
        line: origin.line,
        column: origin.column,
        outer,
        generated: generated && !isWrapper,
      })
    }
    return functions
  }
}

function positionOf(offset: number, lineStarts: number[]): [line: number, column: number] {
  let [low, high] = [0, lineStarts.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (lineStarts[middle] <= offset) low = middle
    else high = middle - 1
  }
  return [low, offset - lineStarts[low]]
}
