// Finds the changed files that code names, and may so load or read in a call that was not watched.
import { join, posix } from 'node:path'
import type { Trees } from '../../baseline/trees.js'
import { groupBy } from '../../interchange/groups.js'
import { pathFrom } from '../../runtime/paths.js'
import { readAlike } from './inputs.js'
import { loadedBy } from './namings.js'
import type { Syntax } from './syntax.js'

const LOADABLE = /\.([cm]?[jt]sx?|json|node|wasm)$/

export class NamedFiles {
  private readonly trees: Trees
  /** By the last part of their stems: the paths whose content has been compared, and the files of both trees. */
  private readonly used: Map<string, string[]>
  private readonly files: Map<string, string[]>
  private readonly differing: Map<string, boolean> = new Map()

  constructor(trees: Trees, used: string[]) {
    this.trees = trees
    this.used = byStem(used)
    this.files = byStem([...new Set([...trees.base.files, ...trees.head.files])])
  }

  /** A file that a node may lead to, and that differs between the trees. */
  changedBy(node: Syntax): string | undefined {
    const { head } = this.trees
    const file = this.filesOf(node).find((each) => this.differs(each))
    return file && pathFrom(head.cwd, join(head.root, file))
  }

  private filesOf(node: Syntax): string[] {
    if (node.type === 'Literal') return typeof node.value === 'string' ? this.unusedAt(node.value) : []
    const path = loadedBy(node)
    if (path === undefined) return []
    const start = path || startOf((node.source ?? (node.arguments as Syntax[])[0]) as Syntax | undefined)
    if (!start.startsWith('.') || withoutDots(start) === '') return []
    const named = path
      ? this.unusedAt(path)
      : this.unusedModules().filter((file) => file.includes(withoutDots(start)))
    // A module that has not been loaded may load any other.
    return named.length === 0 ? [] : [...named, ...this.unusedModules()]
  }

  /** The files that a text may be the path of. A text that fits a used path is taken to mean that one. */
  private unusedAt(text: string): string[] {
    if (!/[./]\w/.test(text)) return []
    return fitting(this.used, text).length > 0 ? [] : fitting(this.files, text)
  }

  private unusedModules(): string[] {
    return [...this.files.values()]
      .flat()
      .filter((file) => LOADABLE.test(file) && fitting(this.used, file).length === 0)
  }

  private differs(file: string): boolean {
    const { base, head } = this.trees
    if (!this.differing.has(file))
      this.differing.set(file, !readAlike('content', join(base.root, file), join(head.root, file)))
    return this.differing.get(file) as boolean
  }
}

/** The text that a computed path begins with. */
function startOf(node: Syntax | undefined): string {
  if (node?.type === 'BinaryExpression') return startOf(node.left as Syntax)
  const text =
    node?.type === 'TemplateLiteral'
      ? (node.quasis as { value: { raw: string } }[])[0].value.raw
      : node?.value
  return typeof text === 'string' ? text : ''
}

function fitting(paths: Map<string, string[]>, text: string): string[] {
  const stem = stemOf(withoutDots(text))
  return (paths.get(posix.basename(stem)) ?? []).filter((path) => `/${stemOf(path)}`.endsWith(`/${stem}`))
}

function byStem(paths: string[]): Map<string, string[]> {
  return groupBy(
    paths.map((path) => path.replaceAll('\\', '/')),
    (path) => posix.basename(stemOf(path)),
  )
}

/** A path without its ending, and without the name of a folder's index. */
function stemOf(path: string): string {
  return path.replace(/\.\w+$/, '').replace(/\/index$/, '')
}

function withoutDots(path: string): string {
  return path.replace(/^(\.*\/)+/, '')
}
