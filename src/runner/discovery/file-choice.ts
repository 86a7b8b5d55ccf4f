// Decides which files a run takes, alike for both sides, and tells the user of each guess.
import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { LeftOut, Preparation } from '../../analysis/findings/search.js'
import type { Tree } from '../../baseline/trees.js'
import {
  chosenText,
  emptyFolderText,
  fruitlessText,
  leftOutText,
  uninstalledText,
  unpreparedText,
} from '../../report/wording/search.js'
import { InputError } from '../../runtime/input-error.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import type { Invocation } from '../launch.js'
import type { Program } from '../programs.js'
import type { Side } from '../side.js'
import { findScripts, isBenchmarkFile, sourcesIn } from './find-scripts.js'
import { leftOutOfFolder } from './search/named-folder.js'
import { preparationOf } from './search/preparation.js'
import { type Chosen, search } from './search/search.js'

const LACKS_FILE = /ENOENT|Cannot find|not found|no such file|missing/i

/** Paths from a side's folder, each with the way to start it. */
export type Files = Map<string, Invocation>

/**
 * The head is asked first. A file that the head has is taken or left out in the baseline as it is there, and only
 * the others are judged by the baseline's text.
 */
export class FileChoice {
  readonly config: RunConfig
  private readonly context: Context
  private inHead: Files = new Map()
  /** What the search chose in the head, if it came to one. */
  private chosen: Chosen[] = []

  constructor(config: RunConfig, context: Context) {
    this.config = config
    this.context = context
  }

  /** Whether the user said what to run. */
  get isNamed(): boolean {
    return this.config.patterns.length + this.config.commands.length > 0 || this.config.server !== undefined
  }

  /** `configured` gives the files that the harnesses' own configuration names. */
  async filesOf(side: Side, configured: () => Promise<string[]>): Promise<Files> {
    const files = this.isNamed ? this.named(side) : this.found(side, await configured())
    if (side.role === 'head') this.inHead = files
    return files
  }

  /** Stops the run where one of the head's `programs` failed for want of an install or of its script's steps. */
  requirePrepared({ tree }: Side, programs: Program[]): void {
    if (this.chosen.length === 0) return
    const outputs = programs.flatMap(({ failure }) => failure?.output ?? [])
    const { build } = this.requireInstalled(tree, outputs)
    if (build === undefined) return
    const withSteps = this.chosen.filter(({ steps }) => steps.length > 0).map(({ path }) => path)
    for (const { path, failure } of programs) {
      if (failure === undefined || !withSteps.includes(path) || !LACKS_FILE.test(failure.output)) continue
      this.context.onNotice(`${path} ${failure.message}`, failure.output)
      throw new InputError(unpreparedText(build, path))
    }
    this.context.onNotice(unpreparedText(build))
  }

  private named(side: Side): Files {
    const { patterns, commands, server, against } = this.config
    const isFolder = (pattern: string): boolean =>
      statSync(resolve(side.cwd, pattern), { throwIfNoEntry: false })?.isDirectory() === true
    const pathsOf = (some: string[]): string[] => [
      ...new Set(some.flatMap((each) => findScripts(each, side.cwd))),
    ]
    const sure = new Set(pathsOf(patterns.filter((pattern) => !isFolder(pattern))))
    const all = pathsOf(patterns)
    const leftOut =
      all.length === sure.size ? [] : leftOutOfFolder(all, side.tree).filter(({ path }) => !sure.has(path))
    const isTaken = (path: string): boolean =>
      side.role === 'base' && this.headHas(path)
        ? this.inHead.has(path)
        : !leftOut.some((each) => each.path === path)
    const taken = all.filter(isTaken)
    if (
      side.role === 'head' &&
      leftOut.length > 0 &&
      taken.length + commands.length === 0 &&
      server === undefined &&
      against === undefined
    )
      throw new InputError(emptyFolderText(patterns.join(', '), leftOut))
    if (side.role === 'head') this.tellOf(leftOut)
    return new Map(taken.map((path) => [path, {}]))
  }

  private found(side: Side, configured: string[]): Files {
    const own = [...sourcesIn(side.tree, isBenchmarkFile), ...configured]
    if (side.role === 'head' && own.length === 0) return this.searched(side)
    const shared = [...this.inHead].filter(([path]) => existsSync(resolve(side.cwd, path)))
    const removed =
      this.chosen.length > 0 ? search(side.tree).chosen.filter(({ path }) => !this.headHas(path)) : []
    const files: Files = new Map([
      ...own.map((path) => [path, {}] as const),
      ...removed.map(({ path, invocation }) => [path, invocation] as const),
      ...shared,
    ])
    return new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1)))
  }

  private searched({ tree }: Side): Files {
    const result = search(tree)
    this.chosen = result.chosen
    if (this.chosen.length === 0) throw new InputError(fruitlessText(result))
    this.context.onNotice(chosenText(this.chosen))
    this.tellOf(result.leftOut)
    this.requireInstalled(tree, [])
    return new Map(this.chosen.map(({ path, invocation }) => [path, invocation]))
  }

  /** Returns what else the chosen files need. The user's own build stands for all steps. */
  private requireInstalled(tree: Tree, failures: string[]): Preparation {
    const needed = preparationOf(this.chosen, tree, failures)
    const left = this.config.build === undefined ? needed : { ...needed, build: undefined }
    if (left.missing.length > 0) throw new InputError(uninstalledText(left))
    return left
  }

  private tellOf(leftOut: LeftOut[]): void {
    if (leftOut.length > 0) this.context.onNotice(leftOutText(leftOut))
  }

  private headHas(path: string): boolean {
    return existsSync(resolve(this.context.cwd, path))
  }
}
