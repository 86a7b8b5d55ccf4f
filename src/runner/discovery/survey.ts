// Prepares the sides, and runs their scripts once to learn what there is to measure.

import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Baseline } from '../../baseline/baseline.js'
import { runStep } from '../../baseline/commands.js'
import { ownEnvironment, withPlugAndPlay } from '../../baseline/environment.js'
import { findOrigin } from '../../baseline/origin.js'
import { type Tree, workingTree } from '../../baseline/trees.js'
import { gitCommit } from '../../runtime/git-commit.js'
import { InputError } from '../../runtime/input-error.js'
import { isInside } from '../../runtime/paths.js'
import { sum } from '../../statistics/descriptive.js'
import { filterUnits, planUnits, shardUnits, type Unit } from '../plan.js'
import type { Script } from '../script.js'
import type { Limits, Side } from '../side.js'
import { callingOthers, discover, probe } from './discover.js'
import { findScripts } from './find-scripts.js'
import type { SurveyOptions } from './options.js'
import { SameScripts } from './same-scripts.js'
import { ignoreSharedExitCodes, withCaughtFailure } from './shared-failures.js'
import { discoverAll } from './side-scripts.js'
import { mergeTraces } from './trace.js'

export interface Survey {
  tree: Tree & { inGit: boolean }
  baseline?: Baseline
  /** The head first. */
  sides: Side[]
  scripts: Script[]
  /** Those that the filters and the shard choose. */
  units: Unit[]
  /** About what the baseline loaded. */
  warnings: string[]
  /** The time spent in scripts, which counts against the budget. Installing and building do not. */
  discoveryMs: number
}

export async function survey(cwd: string, options: SurveyOptions): Promise<Survey> {
  const { against, build, nodeOptions, args } = options
  const origin = against === undefined ? undefined : await findOrigin(against, cwd)
  const tree = await workingTree(cwd)
  const out = resolve(options.out)
  const env = withPlugAndPlay(ownEnvironment(), cwd)
  const head: Side = { role: 'head', tree, cwd, env, nodeOptions, args, out, git: gitCommit(cwd) }
  if (origin !== undefined) head.out = join(out, 'head')
  if (build !== undefined) {
    options.onNotice(`building${origin === undefined ? '' : ' the head'}: ${build}`)
    await runStep({ command: build, name: 'the build' }, cwd, env, options)
  }
  if (against === undefined || origin === undefined) {
    requireScripts([head], options)
    const scripts = await discoverAll(head, tree, options)
    return {
      tree,
      sides: [head],
      scripts,
      units: choose(scripts, options),
      warnings: [],
      discoveryMs: timeIn(scripts),
    }
  }
  for (const path of options.copy) requireCopyable(path, tree)
  const baseline = await Baseline.create(origin, tree, { ...options, against })
  const base: Side = {
    ...head,
    role: 'base',
    tree: baseline.trees.base,
    cwd: baseline.trees.base.cwd,
    out: join(out, 'base'),
    git: baseline.git,
  }
  // A script may be a build's output, and then it is not there yet.
  if ((build ?? options.setup) === undefined) requireScripts([head, base], options)
  const found = await surveyBoth(await discoverAll(head, tree, options), base, baseline, options)
  requireScripts([head, base], options)
  return { tree, baseline, sides: [head, base], ...found, discoveryMs: timeIn(found.scripts) }
}

/** The baseline's scripts are run again after each thing that their traces show it to need. */
async function surveyBoth(
  inHead: Script[],
  base: Side,
  baseline: Baseline,
  options: SurveyOptions,
): Promise<Pick<Survey, 'scripts' | 'units' | 'warnings'>> {
  const { head } = baseline.trees
  const paths = inHead.filter(({ isCommand }) => !isCommand).map(({ path }) => resolve(head.cwd, path))
  const used = (): string[] => [...paths, ...mergeTraces(inHead.map(({ trace }) => trace)).load]
  const same = options.sameScripts ? new SameScripts(baseline, options.onNotice) : undefined
  same?.adopt(inHead)
  await baseline.prepare(used())
  const probed = new Set<Script>()
  // The scripts that come to all their tasks only where those are called.
  const calling = new Set<string>()
  let endPass = async (): Promise<void> => {}
  options.onEnd(() => endPass())
  const onEnd = (action: () => Promise<void>): void => {
    endPass = action
  }
  for (;;) {
    // A launcher would go on serving the files as they were.
    await endPass()
    base.env = baseline.env
    const earlier = { calling, paths: inHead.map(({ path }) => path) }
    const found = (await discoverAll(base, baseline.trees.base, { ...options, onEnd }, earlier)).map((each) =>
      withCaughtFailure(each, inHead),
    )
    if (same?.fallBack(inHead, found)) continue
    const inBase = same?.withoutMoved(inHead, found) ?? found
    const scripts = [...inHead, ...inBase]
    const units = choose(scripts, options)
    const short = (await probeAll(units, probed, options)).filter((path) => !calling.has(path))
    for (const path of short) calling.add(path)
    for (const [i, script] of inHead.entries())
      if (short.includes(script.path)) inHead[i] = await discover(callingOthers(script), options)
    if (same?.adopt(inHead) || short.length > 0) continue
    const warnings = await baseline.audit(mergeTraces(inBase.map(({ trace }) => trace)), used())
    if (warnings === undefined) continue
    ignoreSharedExitCodes(scripts)
    return { scripts, units, warnings }
  }
}

/** Probes each script once. It returns the paths of those that then came to more tasks. */
async function probeAll(units: Unit[], probed: Set<Script>, limits: Limits): Promise<string[]> {
  const members = units.flatMap((unit) => unit.members)
  const short: string[] = []
  const open = [...new Set(members.map((member) => member.script))].filter((script) => !probed.has(script))
  const probeSide = async (role: Side['role']): Promise<void> => {
    for (const script of open.filter(({ side }) => side.role === role)) {
      const tasks = members.flatMap((member) => (member.script === script ? (member.task ?? []) : []))
      if (tasks.length === 0) continue
      probed.add(script)
      if (await probe(script, tasks, limits)) short.push(script.path)
    }
  }
  // Both at once, as they will be measured.
  await Promise.all([probeSide('head'), probeSide('base')])
  return short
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
