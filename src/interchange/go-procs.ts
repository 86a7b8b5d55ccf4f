// Go ends a benchmark's name with -N, where GOMAXPROCS is N and not 1. A sub-benchmark's own name can end
// the same way, so the suffix is told from all the names of a run.
import { groupBy } from './groups.js'
import type { Identity } from './identity.js'

const SUFFIX = /-([2-9]|[1-9]\d{1,3})$/

export function withoutProcs(label: string): string {
  return label.replace(SUFFIX, '')
}

function suffixOf({ label }: Identity): string {
  return SUFFIX.exec(label)?.[0] ?? ''
}

/**
 * Gives a benchmark that each run measured at one GOMAXPROCS the label that it has in the last of them. One
 * that any run measured at several, with `-cpu`, keeps its labels. Returns the changes, each as "8 to 4".
 */
export function matchAcrossProcs(runs: Identity[][]): string[] {
  const at = ({ scope }: Identity, label: string): string => `${scope}\0${label}`
  const suffixed = runs.map(suffixedIn)
  const stems = suffixed.map((run) => new Set([...run].map((each) => at(each, withoutProcs(each.label)))))
  const allStems = new Set(stems.flatMap((run) => [...run]))
  const labels = runs.map((run) => new Set(run.map((each) => at(each, each.label))))
  const listed = new Set<string>()
  const members = runs.flatMap((identities, run) =>
    identities.map((identity) => {
      const [whole, short] = [identity.label, withoutProcs(identity.label)]
      // "Sort/n-8" is the whole name where another run has "Sort/n-8-4".
      const isStem = allStems.has(at(identity, whole)) && !stems[run].has(at(identity, whole))
      const stem = suffixed[run].has(identity) && !isStem ? short : whole
      if (stem !== short && !isStem) listed.add(at(identity, short))
      return { identity, run, stem, procs: whole.slice(stem.length + 1) || '1' }
    }),
  )
  const changes = new Set<string>()
  for (const [key, group] of groupBy(members, ({ identity, stem }) => at(identity, stem))) {
    const last = group[group.length - 1]
    const { label } = last.identity
    const others = group.filter(({ identity }) => identity.label !== label)
    if (listed.has(key) || others.some(({ identity, run }) => labels[run].has(at(identity, label)))) continue
    for (const { identity, procs } of others) {
      // A failure may be reported without the suffix.
      if (![identity, last.identity].some(({ covers }) => covers)) changes.add(`${procs} to ${last.procs}`)
      else if ([{ identity }, last].some((each) => each.identity.covers && !suffixOf(each.identity))) continue
      identity.label = label
    }
  }
  return [...changes]
}

/** Those of a run that end in their package's one GOMAXPROCS. */
function suffixedIn(run: Identity[]): Set<Identity> {
  const commonTo = (identities: Identity[]): string => {
    const suffixes = new Set(identities.filter((each) => !each.covers).map(suffixOf))
    return suffixes.size === 1 ? [...suffixes][0] : ''
  }
  // A function's name has no hyphen of its own.
  const isFunction = ({ label }: Identity): boolean => !label.includes('/')
  const ofRun = commonTo(run)
  return new Set(
    [...groupBy(run, ({ scope }) => scope).values()].flatMap((identities) => {
      const suffix = ofRun || (identities.some(isFunction) ? commonTo(identities) : '')
      if (identities.every(({ covers }) => covers) && !suffix) return identities.filter(suffixOf)
      return suffix ? identities.filter((each) => suffixOf(each) === suffix) : []
    }),
  )
}
