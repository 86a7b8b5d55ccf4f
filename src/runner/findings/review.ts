import type { Finding } from '../../analysis/findings.js'
import { InputError } from '../../ftdc/input-error.js'
import type { Script } from '../discovery.js'
import { uniqueId } from '../names.js'
import { twinOf } from '../plan.js'
import { needsNewCode } from '../same-scripts.js'
import type { Survey, SurveyOptions } from '../survey.js'
import { Inputs } from './inputs.js'
import { matchingDoubts } from './matching.js'
import type { Outputs } from './outputs.js'
import { unmeasured } from './unmeasured.js'

export interface Review {
  findings: Finding[]
  /** Set where measuring would be of no use, and a flag is known that mends that. */
  refusal?: InputError
}

/** All that a survey showed which the user should know. */
export function review(
  { tree, baseline, scripts, units, doubts }: Survey,
  outputs: Outputs,
  options: SurveyOptions,
): Review {
  const inHead = scripts.filter(({ side }) => side.role === 'head')
  const inputs = tree.inGit ? new Inputs(tree, options.out, options.build !== undefined) : undefined
  const trees = baseline?.trees
  const wouldBorrow = (name: string): boolean => !options.sameScripts && baseline?.wouldBorrow(name) === true
  const findings: Finding[] = [
    ...unmeasured(scripts),
    ...scripts.flatMap((script) => outputs.of(script)),
    ...inHead.flatMap((script) => {
      const advice = inputs?.unbuilt(script)
      return advice === undefined ? [] : [{ message: `${script.path} fails; ${advice}` }]
    }),
    ...inHead.flatMap((script) => inputs?.outdated(script, units, trees) ?? []),
  ]
  if (trees === undefined) return { findings }

  const lacks = new Map(
    inHead.map((script) => [script, twinOf(script, scripts) && inputs?.lacking(script, trees)]),
  )
  const stoppedBy = (script: Script): string | undefined =>
    script.failure === undefined && twinOf(script, scripts)?.failure ? lacks.get(script) : undefined
  const messages = [
    ...doubts,
    ...inHead.flatMap(
      (script) =>
        baseProblem(script, twinOf(script, scripts), lacks.get(script), wouldBorrow, options.sameScripts) ??
        [],
    ),
    ...matchingDoubts(scripts, units, trees, options.sameScripts),
  ]
  const pair = uniqueId()
  const stopped = inHead.find(stoppedBy)
  const hopeless =
    stopped && !inHead.some(({ failure }) => failure) && units.every(({ members }) => members.length === 1)
  return {
    findings: [...findings, ...messages.map((message) => ({ message, pair }))],
    refusal: hopeless
      ? new InputError(
          `nothing can be compared, because the baseline does not run ${stopped.path}: ${stoppedBy(stopped)}`,
        )
      : undefined,
  }
}

function baseProblem(
  head: Script,
  base: Script | undefined,
  lack: string | undefined,
  wouldBorrow: (name: string) => boolean,
  sameScripts: boolean,
): string | undefined {
  if (base?.failure !== undefined && head.failure === undefined) {
    const name = /Cannot find (?:module|package) '((?:@[\w.-]+\/)?\w[\w.-]*)['/]/.exec(
      base.failure.output,
    )?.[1]
    const general =
      sameScripts && needsNewCode(base)
        ? 'if it uses what only the head has, move those tasks to a script of their own, or leave out --same-scripts'
        : 'if the baseline has to be prepared, give the command with --build or --setup'
    const advice =
      lack ??
      (name !== undefined && wouldBorrow(name)
        ? `it has no package ${name}, and --same-scripts lends it the head's`
        : general)
    return `${head.path} fails in the baseline; ${advice}`
  }
  return lack && `${head.path} may not do the same work on both sides: ${lack}`
}
