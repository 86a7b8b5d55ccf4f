import type { Finding } from '../../analysis/findings.js'
import { uniqueId } from '../../harnesses/names.js'
import { InputError } from '../../runtime/input-error.js'
import type { SurveyOptions } from '../discovery/options.js'
import type { Survey } from '../discovery/survey.js'
import { counterpartOf } from '../plan.js'
import type { Script } from '../script.js'
import { baseAdvice } from './base-failures.js'
import { Inputs } from './inputs.js'
import { matchingWarnings } from './matching.js'
import type { Outputs } from './outputs.js'
import { absoluteCommands, unmeasured } from './unmeasured.js'

export interface Review {
  findings: Finding[]
  /** Set where measuring would be of no use, and a flag is known that mends that. */
  refusal?: InputError
}

/** All that a survey showed which the user should know. */
export function review(
  { tree, baseline, scripts, units, warnings: baselineWarnings }: Survey,
  outputs: Outputs,
  options: SurveyOptions,
): Review {
  const inHead = scripts.filter(({ side }) => side.role === 'head')
  const inputs = tree.inGit ? new Inputs(tree, options.out, options.build) : undefined
  const trees = baseline?.trees
  const findings: Finding[] = [
    ...unmeasured(scripts),
    ...scripts.flatMap((script) => outputs.of(script)),
    ...inHead.flatMap((script) => {
      const advice = inputs?.unbuilt(script)
      return advice === undefined ? [] : [{ message: `${script.path} fails; ${advice}` }]
    }),
    ...inHead.flatMap((script) => inputs?.outdated(script, units, trees) ?? []),
  ]
  if (baseline === undefined || trees === undefined) return { findings }

  const lacks = new Map(
    inHead.map((script) => [script, counterpartOf(script, scripts) && inputs?.lacking(script, trees)]),
  )
  const stoppedBy = (script: Script): string | undefined =>
    script.failure === undefined && counterpartOf(script, scripts)?.failure ? lacks.get(script) : undefined
  const baseProblem = (script: Script): string | undefined => {
    const [failure, lack] = [counterpartOf(script, scripts)?.failure, lacks.get(script)]
    if (failure !== undefined && script.failure === undefined)
      return `${script.path} fails in the baseline; ${lack ?? baseAdvice(failure, baseline, options.sameScripts)}`
    return lack && `${script.path} may not do the same work on both sides: ${lack}`
  }
  const messages = [
    ...baselineWarnings,
    ...inHead.flatMap((script) => baseProblem(script) ?? []),
    ...matchingWarnings(scripts, units, trees, options.sameScripts),
  ]
  const pair = uniqueId()
  const stopped = inHead.find(stoppedBy)
  const hopeless =
    stopped && !inHead.some(({ failure }) => failure) && units.every(({ members }) => members.length === 1)
  return {
    findings: [
      ...findings,
      ...absoluteCommands(inHead, trees.head.root),
      ...messages.map((message) => ({ message, pair })),
    ],
    refusal: hopeless
      ? new InputError(
          `nothing can be compared, because the baseline does not run ${stopped.path}: ${stoppedBy(stopped)}`,
        )
      : undefined,
  }
}
