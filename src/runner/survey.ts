// Prepares the sides, and runs their scripts once to learn what there is to measure.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Baseline, type BaselineOptions } from '../baseline/baseline.js'
import { benchmarkFiles } from '../baseline/benchmark-files.js'
import { runStep } from '../baseline/commands.js'
import { ownEnvironment, withPlugAndPlay } from '../baseline/environment.js'
import { findOrigin } from '../baseline/origin.js'
import { type Tree, workingTree } from '../baseline/trees.js'
import { gitCommit } from '../ftdc/git-commit.js'
import { InputError } from '../ftdc/input-error.js'
import { isInside, pathFrom } from '../runtime/paths.js'
import { sum } from '../statistics/descriptive.js'
import { listed } from '../text/lists.js'
import { discover, probe, type Script } from './discovery.js'
import { type Choice, filterUnits, planUnits, shardUnits, type Unit } from './plan.js'
import { findScripts } from './scripts.js'
import type { Limits, Side } from './side.js'
import { mergeTraces } from './trace.js'

export interface SurveyOptions extends Choice, Limits, Omit<BaselineOptions, 'against'> {
  /** Files, folders and globs, from the current folder. */
  patterns: string[]
  against?: string
  out: string
  nodeOptions: string[]
  args: string[]
}

export interface Survey {
  tree: Tree & { inGit: boolean }
  baseline?: Baseline
  /** The head first. */
  sides: Side[]
  scripts: Script[]
  /** Those that the filters and the shard choose. */
  units: Unit[]
  /** About what the baseline loaded. */
  doubts: string[]
  /** The time spent in scripts, which counts against the budget. Installing and building do not. */
  discoveryMs: number
}

export async function survey(cwd: string, options: SurveyOptions): Promise<Survey> {
  const { against, build, nodeOptions, args } = options
  const origin = against === undefined ? undefined : await findOrigin(against, cwd)
  const tree = await workingTree(cwd)
  const out = resolve(options.out)
  const env = withPlugAndPlay(ownEnvironment(), cwd)
  const head: Side = { role: 'head', cwd, env, nodeOptions, args, out, git: gitCommit(cwd) }
  if (origin !== undefined) head.out = join(out, 'head')
  if (build !== undefined) {
    options.onNotice(`building${origin === undefined ? '' : ' the head'}: ${build}`)
    await runStep({ command: build, name: 'the build' }, cwd, env, options)
  }
  if (against === undefined || origin === undefined) {
    requireScripts([head], options)
    const scripts = await discoverAll(head, options)
    return {
      tree,
      sides: [head],
      scripts,
      units: choose(scripts, options),
      doubts: [],
      discoveryMs: timeIn(scripts),
    }
  }
  for (const path of options.copy) requireCopyable(path, tree)
  const baseline = await Baseline.create(origin, tree, { ...options, against })
  const base: Side = {
    ...head,
    role: 'base',
    cwd: baseline.trees.base.cwd,
    out: join(out, 'base'),
    git: baseline.git,
  }
  // A script may be a build's output, and then it is not there yet.
  if ((build ?? options.setup) === undefined) requireScripts([head, base], options)
  const found = await surveyBoth(await discoverAll(head, options), base, baseline, options)
  requireScripts([head, base], options)
  return { tree, baseline, sides: [head, base], ...found, discoveryMs: timeIn(found.scripts) }
}

/** The baseline's scripts are run again after each thing that their traces show it to need. */
async function surveyBoth(
  inHead: Script[],
  base: Side,
  baseline: Baseline,
  options: SurveyOptions,
): Promise<Pick<Survey, 'scripts' | 'units' | 'doubts'>> {
  const { head } = baseline.trees
  const paths = inHead.map(({ path }) => resolve(head.cwd, path))
  const used = (): string[] => [...paths, ...mergeTraces(inHead.map(({ trace }) => trace)).load]
  const adopted = new Set<string>()
  const adopt = (): boolean => {
    if (!options.sameScripts) return false
    const { load, read } = mergeTraces(inHead.map(({ trace }) => trace))
    const fresh = benchmarkFiles(paths, [...load, ...read], head).filter((path) => !adopted.has(path))
    for (const path of fresh) adopted.add(path)
    const changed = baseline.adopt(fresh).map((path) => pathFrom(head.cwd, path))
    if (changed.length > 0) options.onNotice(`the baseline takes the head's ${listed(changed, 10)}`)
    return changed.length > 0
  }
  adopt()
  await baseline.prepare(used())
  const probed = new Set<Script>()
  for (;;) {
    base.env = baseline.env
    const inBase = await discoverAll(base, options)
    const scripts = [...inHead, ...inBase]
    const units = choose(scripts, options)
    for (const script of scripts.filter((each) => !probed.has(each))) {
      const tasks = units.flatMap(
        ({ members }) => members.find((member) => member.script === script)?.task ?? [],
      )
      if (tasks.length === 0) continue
      probed.add(script)
      await probe(script, tasks, options)
    }
    if (adopt()) continue
    const doubts = await baseline.audit(mergeTraces(inBase.map(({ trace }) => trace)).load, used())
    if (doubts !== undefined) return { scripts, units, doubts }
  }
}

async function discoverAll(side: Side, options: SurveyOptions): Promise<Script[]> {
  const scripts: Script[] = []
  for (const path of new Set(options.patterns.flatMap((pattern) => findScripts(pattern, side.cwd))))
    scripts.push(await discover(side, path, options))
  return scripts
}

function timeIn(scripts: Script[]): number {
  return sum(scripts.map(({ spentMs }) => spentMs))
}

function choose(scripts: Script[], { filters, shard, sameScripts }: SurveyOptions): Unit[] {
  return shardUnits(filterUnits(planUnits(scripts, sameScripts), filters), shard)
}

/** With a baseline, a script may be missing in the head because it was removed. */
function requireScripts(sides: Side[], { patterns }: SurveyOptions): void {
  const unknown = patterns.find((pattern) => sides.every(({ cwd }) => findScripts(pattern, cwd).length === 0))
  if (unknown !== undefined) throw new InputError(`${unknown}: no such script`)
}

function requireCopyable(path: string, { cwd, root }: Tree): void {
  const full = resolve(cwd, path)
  if (!existsSync(full)) throw new InputError(`--copy ${path}: no such file or folder`)
  if (!isInside(full, root) || isInside(cwd, full))
    throw new InputError(`--copy ${path}: it takes a file or folder of data within the project`)
}
