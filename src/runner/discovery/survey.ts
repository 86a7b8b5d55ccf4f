// Prepares the sides, and runs their scripts and commands once to learn what there is to measure.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { RunFinding } from '../../analysis/findings/run.js'
import { Baseline } from '../../baseline/baseline.js'
import { runBuild } from '../../baseline/commands.js'
import { ownEnvironment, withPlugAndPlay } from '../../baseline/environment.js'
import { GitError, looksLikeClone, Repository } from '../../baseline/git/repository.js'
import { findOrigin } from '../../baseline/origin.js'
import { provide } from '../../baseline/provenance.js'
import { type Tree, workingTree } from '../../baseline/trees.js'
import { gitCommit } from '../../runtime/git-commit.js'
import { InputError } from '../../runtime/input-error.js'
import { enteredAt, isInside } from '../../runtime/paths.js'
import { SIDE_VARIABLE } from '../../runtime/run-variables.js'
import { sum } from '../../statistics/descriptive.js'
import type { Unit } from '../arms.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import type { Outputs } from '../findings/outputs.js'
import { filterUnits, planUnits, shardsOf } from '../plan.js'
import { counterpartOf, type Program, type Script, scriptsAmong } from '../programs.js'
import { groupsOf } from '../rivals/groups.js'
import type { Side } from '../side.js'
import { callingOthers, discover } from './discover.js'
import { FileChoice } from './file-choice.js'
import { findScripts } from './find-scripts.js'
import { probeAll } from './probe.js'
import { SameScripts } from './same-scripts.js'
import { failBrokenReports, ignoreSharedExitCodes, withCaughtFailure } from './shared-failures.js'
import { programsToPart, sharingFindings } from './sharing.js'
import { discoverAll } from './side-scripts.js'
import { mergeTraces } from './trace.js'

export interface Survey {
  tree: Tree
  /** When the head's build began. */
  builtAt?: number
  head: Side
  base?: Side
  baseline?: Baseline
  programs: Program[]
  /** The units that the filters choose, and those of them that are this shard's. */
  suite: Unit[]
  units: Unit[]
  /** What the baseline's origin and the traces of both sides showed. */
  audited: RunFinding[]
  /** The time spent in scripts, which counts against the budget. Installing and building do not. */
  discoveryMs: number
}

export async function survey(given: RunConfig, context: Context, outputs?: Outputs): Promise<Survey> {
  const { against, build, nodeOptions, args } = given
  const { cwd, out } = context
  const env = withPlugAndPlay({ ...ownEnvironment(context.env), [SIDE_VARIABLE]: 'head' }, cwd)
  const { repository, ...tree } = await workingTree(
    cwd,
    await Repository.around(cwd, ownEnvironment(context.env)),
  )
  const origin = against === undefined ? undefined : await findOrigin(against, cwd, repository)
  if (origin && repository instanceof GitError && looksLikeClone(cwd))
    context.onNotice(`builds cannot be told from sources, because ${repository.message}`)
  // A release has no scripts of its own.
  const config = origin?.kind === 'release' ? { ...given, sameScripts: true } : given
  const compared = origin !== undefined
  const place = { tree, cwd, git: gitCommit(cwd), out: compared ? join(out, 'head') : out }
  const head: Side = { role: 'head', compared, env, nodeOptions, args, ...place }
  if (build !== undefined) context.onNotice(`building${compared ? ' the head' : ''}: ${build}`)
  const builtAt = build === undefined ? undefined : await runBuild(build, cwd, env, context)
  const choice = new FileChoice(config, context)
  if (against === undefined || origin === undefined) {
    requireScripts([head], config)
    return { tree, head, audited: [], ...planned(await discoverAll(head, choice, context, outputs), config) }
  }
  for (const path of config.copy) requireCopyable(path, tree)
  const getsFiles = config.sameScripts || config.copy.length > 0
  const provenance = await provide(origin, tree, { ...context, against, getsFiles })
  const baseline = new Baseline(provenance, { ...config, ...context })
  const { base: other } = baseline.trees
  const base: Side = {
    ...head,
    role: 'base',
    tree: other,
    cwd: other.cwd,
    out: join(out, 'base'),
    git: provenance.git,
  }
  // A script may be a build's output, and then it is not there yet.
  if ((build ?? config.setup) === undefined) requireScripts([head, base], config)
  const inHead = await discoverAll(head, choice, context, outputs)
  const { programs, audited } = await surveyBoth(inHead, base, baseline, choice, context)
  requireScripts([head, base], config)
  const plan = planned(programs, config)
  for (const program of programsToPart(plan.suite, config.whole)) program.whole = true
  const shared = sharingFindings(plan.suite, config.whole, context.onNotice)
  return { tree, builtAt, head, base, baseline, audited: [...audited, ...shared], ...plan }
}

/** Surveys the baseline, again after each thing that its traces show it to need. */
async function surveyBoth(
  inHead: Program[],
  base: Side,
  baseline: Baseline,
  choice: FileChoice,
  context: Context,
): Promise<Pick<Survey, 'programs' | 'audited'>> {
  const { config } = choice
  const paths = scriptsAmong(inHead).map(({ path }) => path)
  const used = (): string[] => [
    ...paths.map((path) => resolve(baseline.trees.head.cwd, path)),
    ...mergeTraces(inHead.map(({ trace }) => trace)).load,
  ]
  const same = config.sameScripts ? new SameScripts(baseline.provenance, context.onNotice) : undefined
  same?.adopt(inHead)
  await baseline.prepare(used())
  const probed = new Set<Script>()
  // The scripts that come to all their tasks only where those are called.
  const calling = new Set<string>()
  let endPass = async (): Promise<void> => {}
  context.onEnd(() => endPass())
  const onEnd = (action: () => Promise<void>): void => {
    endPass = action
  }
  for (;;) {
    // A launcher would go on serving the files as they were.
    await endPass()
    base.env = baseline.env
    const discovered = await discoverAll(base, choice, { ...context, onEnd }, undefined, calling)
    await shareLoader(inHead, discovered, context)
    const found = discovered.map((each) => withCaughtFailure(each, inHead))
    if (same?.fallBack(inHead, found)) continue
    const inBase = same?.withoutMoved(inHead, found) ?? found
    const programs = [...inHead, ...inBase]
    // Every shard probes the whole suite, so that all arrive at the same tasks and findings.
    const short = (await probeAll(planned(programs, config).suite, probed, config.whole, context)).filter(
      (path) => !calling.has(path),
    )
    for (const path of short) calling.add(path)
    for (const [i, program] of inHead.entries())
      if (program.kind === 'script' && short.includes(program.path))
        inHead[i] = await discover(callingOthers(program), context)
    if (same?.adopt(inHead) || short.length > 0) continue
    const audited = await baseline.audit(mergeTraces(inBase.map(({ trace }) => trace)), used())
    if (audited === undefined) continue
    ignoreSharedExitCodes(scriptsAmong(programs))
    failBrokenReports(scriptsAmong(programs))
    return { programs, audited }
  }
}

/** Where only one side of a script needs the loader for TypeScript, the other gets it too, so that both are compiled alike. */
async function shareLoader(inHead: Program[], inBase: Program[], context: Context): Promise<void> {
  for (const [own, others] of [
    [inHead, inBase],
    [inBase, inHead],
  ])
    for (const [i, script] of own.entries())
      if (
        script.kind === 'script' &&
        !script.typescript &&
        !script.start &&
        counterpartOf(script, others)?.typescript
      )
        own[i] = await discover({ ...script, typescript: {} }, context)
}

function planned(
  programs: Program[],
  { filters, shard, sameScripts, rank }: RunConfig,
): Pick<Survey, 'programs' | 'suite' | 'units' | 'discoveryMs'> {
  const suite = filterUnits(planUnits(programs, sameScripts), filters)
  const groups = rank ? groupsOf(suite, programs).values() : []
  const units = shard === undefined ? suite : (shardsOf(suite, shard.count, groups)[shard.index - 1] ?? [])
  return { programs, suite, units, discoveryMs: sum(programs.map(({ spentMs }) => spentMs)) }
}

/** With a baseline, a script may be missing in the head because it was removed. */
function requireScripts(sides: Side[], { patterns }: RunConfig): void {
  const unknown = patterns.find((pattern) => sides.every(({ cwd }) => findScripts(pattern, cwd).length === 0))
  if (unknown !== undefined) throw new InputError(`${unknown}: no such script`)
}

function requireCopyable(path: string, { cwd, root }: Tree): void {
  const full = enteredAt(resolve(cwd, path), root)
  if (!existsSync(full)) throw new InputError(`--copy ${path}: no such file or folder`)
  if (!isInside(full, root) || isInside(cwd, full))
    throw new InputError(`--copy ${path}: it takes a file or folder of data within the project`)
}
