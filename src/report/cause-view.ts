import { changeInTime } from '../analysis/causes/explain.js'
import type { DescribedCause, FunctionLocation, ProfileComparison } from '../analysis/causes/types.js'
import type { Judgement } from '../analysis/verdicts/judgement.js'
import { groupBy } from '../interchange/groups.js'
import { listed } from '../text/lists.js'
import { formatTime } from '../text/units.js'
import type { Block } from './blocks.js'
import { formatResult } from './metric-view.js'

const SHOWN = 3

/** A regular expression is named by its whole pattern, which may be long. */
const LONGEST_NAME = 60

/** A line for each benchmark that was profiled. Those that have one verdict and one first cause share theirs. */
export function causeBlocks({ comparison, metrics, profiles }: Judgement): Block[] {
  const profiled = comparison.benchmarks.flatMap((benchmark) => {
    const { name } = benchmark
    const profile = profiles?.get(name)
    const change = changeInTime(benchmark, metrics)
    const causes: DescribedCause[] = profile?.causes ?? benchmark.causes
    return change === undefined || (profile === undefined && causes.length === 0)
      ? []
      : { name, change, causes, profile }
  })
  const groups = groupBy(profiled, ({ name, change, causes: [first] }) =>
    JSON.stringify(first ? [change.verdict, first.function, first.file, first.line] : name),
  )
  const items = [...groups.values()].map((group) => {
    const [{ name, change, causes, profile }] = group
    const result = formatResult(change, metrics)
    if (group.length === 1)
      return `${name}  ${change.verdict}  ${result}   ${describeCauses(causes, profile)}`
    const names = listed(
      group.map((each) => each.name),
      SHOWN,
    )
    const range = `${formatResult(group[group.length - 1].change, metrics)} to ${result}`
    return `${names}  ${change.verdict}  ${range}   ${[placeOf(causes[0]), causes[0].edit].filter(Boolean).join(', ')}`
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
