// Gathers all that a survey showed which the user should know.
import type { LackingFiles, RunFinding } from '../../analysis/findings/run.js'
import type { Baseline } from '../../baseline/baseline.js'
import { lackingText } from '../../report/wording/remedies.js'
import { wordRunFinding } from '../../report/wording/run-findings.js'
import { uniqueId } from '../../runtime/ids.js'
import { InputError } from '../../runtime/input-error.js'
import type { RunConfig } from '../config.js'
import type { Survey } from '../discovery/survey.js'
import { planUnits } from '../plan.js'
import { counterpartOf, type Program, scriptsAmong } from '../programs.js'
import { releaseLacks, remedyFor } from './base-failures.js'
import { Inputs } from './inputs.js'
import { matchingFindings } from './matching.js'
import type { Outputs } from './outputs.js'
import { OwnCode } from './own-code.js'
import { unequalData } from './server-data.js'
import { absoluteCommands, unmeasured } from './unmeasured.js'

/** Why measuring would be of no use. Its `finding` is the one that the error says too. */
interface Refusal {
  error: InputError
  finding?: RunFinding
}

export interface Review {
  findings: RunFinding[]
  refusal?: Refusal
}

export function review(found: Survey, outputs: Outputs, given: RunConfig): Review {
  const config = { ...given, sameScripts: found.baseline?.sameScripts ?? false }
  const { tree, baseline, programs } = found
  const inHead = programs.filter(({ side }) => side.role === 'head')
  // Outside git, a baseline shows which files are the project's, although not which are ignored.
  const known = baseline?.trees.head ?? tree
  const inputs = known.files.length > 0 ? new Inputs(known, outputs.folder, config.build) : undefined
  const ownCode = inputs && new OwnCode(found, inputs, config.build)
  const findings = [
    ...unmeasured(inHead),
    ...programs.flatMap((program) => outputs.of(program)),
    ...scriptsAmong(inHead).flatMap(({ start }) => start?.findings ?? []),
    ...inHead.flatMap((program) => inputs?.unbuilt(program) ?? []),
    ...inHead.flatMap((program) => ownCode?.findingsOf(program) ?? []),
  ]
  if (baseline !== undefined) {
    const pair = uniqueId()
    const ofBoth = [
      ...found.audited,
      ...inHead.flatMap((program) => baseProblem(program, programs, baseline, inputs, config)),
      ...inHead.flatMap((program) => unequalData(program, programs, baseline.trees)),
      ...matchingFindings(programs, found.suite, baseline.trees, config.sameScripts),
    ]
    findings.push(
      ...absoluteCommands(inHead, baseline.trees.head.root),
      ...ofBoth.map((each) => ({ ...each, pair })),
    )
  }
  const refusal = programs.some(({ failure }) => failure)
    ? baselineStopped(found, findings)
    : nothingChosen(found, findings, config)
  return { findings, refusal }
}

/** Finds why the baseline cannot run one of the head's programs, or may run it with other files. */
function baseProblem(
  program: Program,
  all: Program[],
  baseline: Baseline,
  inputs: Inputs | undefined,
  { sameScripts }: RunConfig,
): RunFinding[] {
  const script = program.path
  const other = counterpartOf(program, all)
  const lack: LackingFiles | undefined = other && inputs?.lacking(program, baseline.trees, baseline.release)
  if (other?.failure === undefined || program.failure !== undefined)
    return lack === undefined ? [] : [{ code: 'base-lacks-files', script, lack }]
  const remedy =
    releaseLacks(program, other.failure, baseline) ??
    (lack ? { kind: 'ignored-files' as const, lack } : remedyFor(other.failure, baseline, sameScripts))
  return [{ code: 'base-fails', script, remedy }]
}

/** Refuses a run in which nothing can be compared, where a flag is known that mends that. */
function baselineStopped({ programs, suite }: Survey, findings: RunFinding[]): Refusal | undefined {
  const isHeadSound = !programs.some(({ side, failure }) => side.role === 'head' && failure)
  if (!isHeadSound || suite.some(({ arms }) => arms.length > 1)) return undefined
  for (const finding of findings) {
    if (finding.code !== 'base-fails' || finding.remedy.kind !== 'ignored-files') continue
    const cause = `the baseline does not run ${finding.script}: ${lackingText(finding.remedy.lack)}`
    return { error: new InputError(`nothing can be compared, because ${cause}`), finding }
  }
  return undefined
}

function nothingChosen(
  { programs, suite }: Survey,
  findings: RunFinding[],
  { filters }: RunConfig,
): Refusal | undefined {
  if (suite.length > 0) return undefined
  const [first] = planUnits(programs, false)
  if (first !== undefined) {
    const patterns = filters.map((filter) => `"${filter}"`).join(' or ')
    return { error: new InputError(`no benchmark matches ${patterns}; the first is "${first.name}"`) }
  }
  const finding = findings.find((each) => each.unmeasured)
  const message = finding ? wordRunFinding(finding).message : 'the scripts run no task and record nothing'
  return { error: new InputError(message), finding }
}
