import { changeInTime } from '../analysis/causes/explain.js'
import type { DescribedCause, FunctionLocation, ProfileComparison } from '../analysis/causes/types.js'
import type { Judgement } from '../analysis/verdicts/judgement.js'
import { listed } from '../text/lists.js'
import { formatTime } from '../text/units.js'
import type { Block } from './blocks.js'
import { formatResult } from './metric-view.js'

const SHOWN = 3

/** A regular expression is named by its whole pattern, which may be long. */
const LONGEST_NAME = 60

/** A line for each benchmark that was profiled. */
export function causeBlocks({ comparison, metrics, profiles }: Judgement): Block[] {
  const items = comparison.benchmarks.flatMap((benchmark) => {
    const { name, causes } = benchmark
    const profile = profiles?.get(name)
    const change = changeInTime(benchmark, metrics)
    if (change === undefined || (profile === undefined && causes.length === 0)) return []
    return [
      `${name}  ${change.verdict}  ${formatResult(change, metrics)}   ${describeCauses(profile?.causes ?? causes, profile)}`,
    ]
  })
  return items.length === 0 ? [] : [{ kind: 'list', items }]
}

function describeCauses(causes: DescribedCause[], profile: ProfileComparison | undefined): string {
  if (causes.length === 0) return 'no function stands out from the noise'
  const shown = causes.slice(0, SHOWN)
  const parts = shown.map(describe)
  if (causes.length > SHOWN) parts.push(`and ${causes.length - SHOWN} more`)
  const edits = profile?.edits ?? []
  // Garbage, for one, cannot be traced to the function that made it.
  if (edits.length > 0 && shown.every(({ edit }) => edit === undefined))
    parts.push(`edited code that ran: ${listed(edits.map(placeOf), SHOWN)}`)
  if (profile?.inlining)
    parts.push('the change shows only with inlining, so a function here includes those inlined into it')
  return parts.join('; ')
}

function describe(cause: DescribedCause, rank: number): string {
  const { change, edit, within } = cause
  const amount = `${change < 0 ? '-' : '+'}${formatTime(Math.abs(change))}${rank === 0 ? ' a call' : ''}`
  const where = within === undefined ? undefined : `mostly in ${within ? placeOf(within) : 'what it calls'}`
  return [`${placeOf(cause)} ${amount}`, edit, where].filter(Boolean).join(', ')
}

function placeOf({ function: name, file, line }: FunctionLocation): string {
  const letters = [...name]
  const short = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME).join('')}…` : name
  return file === null ? short : `${short} (${file}${line === null ? '' : `:${line}`})`
}
