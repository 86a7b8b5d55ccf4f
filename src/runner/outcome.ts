// The result of a run, read from the files that it stored, as `summary` and `compare` read them.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import type { Summary } from '../analysis/summary/summary.js'
import { compareBenchmarks, type RecordedSide } from '../analysis/verdicts/comparison.js'
import type { Gate } from '../analysis/verdicts/gate.js'
import type { Judgement } from '../analysis/verdicts/judgement.js'
import { nothingInCommon, nothingToJudge } from '../recordings/compare.js'
import { loadRun } from '../recordings/load.js'
import type { RunFolder } from '../recordings/output-folder.js'
import { withStoredCauses } from '../recordings/profiles.js'
import { summarizeRun } from '../recordings/summarize.js'
import { unusedPatterns, wordVerdicts } from '../report/wording/judgement.js'
import { remedyText } from '../report/wording/remedies.js'
import { InputError } from '../runtime/input-error.js'
import type { RunConfig } from './config.js'
import type { Survey } from './discovery/survey.js'
import { canCompare } from './plan.js'
import type { Side } from './side.js'

/** `empty` marks a shard that got no benchmark. */
export type Outcome =
  | { kind: 'summary'; summary: Summary; passed: boolean; empty?: true }
  /** With a `refusal`, the comparison can be shown, but must not count as a pass. */
  | { kind: 'comparison'; judgement: Judgement; refusal?: InputError; empty?: true }

type StoredSides = Record<Side['role'], RecordedSide & { path: string }>

interface Reporting {
  folder: RunFolder
  notice(message: string): void
  warn(message: string): void
}

const NOTHING: RecordedSide = { benchmarks: [], findings: [] }

export async function outcomeOf(
  found: Survey,
  findings: RunFinding[],
  { gate, shard, filters }: RunConfig,
  { folder, notice, warn }: Reporting,
): Promise<Outcome> {
  const { head, base, units, suite, programs } = found
  const failed =
    programs.some(({ failure }) => failure) && [head, base].some((side) => side && existsSync(side.out))
  const isEmpty = units.length === 0 && !failed
  if (base === undefined) {
    if (isEmpty)
      return {
        kind: 'summary',
        summary: { benchmarks: [], series: [], rankings: [], findings: [] },
        passed: true,
        empty: true,
      }
    notice(`recorded in ${folder.name}`)
    const summary = await summarizeRun([head.out], { onWarning: warn })
    const erring = summary.findings.flatMap(({ code, benchmark }) =>
      code === 'nearly-all-errors' ? benchmark : [],
    )
    const passed = !summary.benchmarks.some(
      ({ name, failed }) => (failed || erring.includes(name)) && gate.fails(name, 'failed'),
    )
    return { kind: 'summary', summary, passed }
  }
  if (isEmpty)
    return { kind: 'comparison', judgement: judge({ base: NOTHING, head: NOTHING }, gate), empty: true }
  notice(`recorded in ${join(folder.name, 'base')} and ${join(folder.name, 'head')}`)
  const sides = await loadSides(base, head, warn)
  const judgement = await withStoredCauses(judge(sides, gate), sides, warn)
  // A shard may get only what cannot be compared. The gate is that of the whole suite.
  const own = new Set(units)
  const standsAlone = judgement.comparison.passed && !suite.some((unit) => !own.has(unit) && canCompare(unit))
  const neverRan = baselineNeverRan(judgement)
  if (standsAlone && neverRan) {
    const remedy = findings.find((finding) => finding.code === 'base-fails')?.remedy ?? { kind: 'prepare' }
    throw new InputError(`nothing was compared, because the baseline does not run; ${remedyText(remedy)}`)
  }
  if (shard === undefined && filters.length === 0)
    for (const warning of unusedPatterns(judgement)) warn(warning)
  const uncompared = standsAlone ? nothingInCommon(judgement, 'all were added or removed') : undefined
  return {
    kind: 'comparison',
    judgement,
    refusal: uncompared ?? (neverRan ? undefined : nothingToJudge(judgement)),
  }
}

/** What the two sides' folders hold. A side that recorded nothing has no benchmarks. */
export async function loadSides(
  base: Side,
  head: Side,
  warn: (message: string) => void,
): Promise<StoredSides> {
  const load = async ({ out: path }: Side): Promise<StoredSides['base']> => ({
    ...(existsSync(path) ? await loadRun([path], { onWarning: warn, mayBeEmpty: true }) : NOTHING),
    path,
  })
  return { base: await load(base), head: await load(head) }
}

function judge({ base, head }: Record<Side['role'], RecordedSide>, gate: Gate): Judgement {
  return wordVerdicts(compareBenchmarks(base, head, gate))
}

/** Whether every benchmark that both sides have failed in the base, before it gave any figure. */
function baselineNeverRan({ comparison }: Judgement): boolean {
  const common = comparison.benchmarks.filter(({ base, head }) => base !== null && head !== null)
  return (
    common.length > 0 &&
    common.every(({ verdict, base, ratio }) => verdict !== 'failed' && base?.failed && ratio === null)
  )
}
