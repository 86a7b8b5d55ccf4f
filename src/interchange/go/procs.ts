// Go ends a benchmark's name with -N, where GOMAXPROCS is N and not 1. A sub-benchmark's own name can end
// the same way, so the suffix is told from all the names of a run.
import { groupBy } from '../groups.js'
import type { Identity } from '../identity.js'

const SUFFIX = /-([2-9]|[1-9]\d{1,3})$/

export function withoutProcs(label: string): string {
  return label.replace(SUFFIX, '')
}

function suffixOf({ label }: Identity): string {
  return SUFFIX.exec(label)?.[0] ?? ''
}

/** A benchmark of one run, and its label without GOMAXPROCS. */
interface Member {
  identity: Identity
  run: number
  stem: string
}

function inPackage({ scope }: Identity, label: string): string {
  return `${scope}\0${label}`
}

/**
 * Gives a benchmark that each run measured at one GOMAXPROCS the label that it has in the last of them. One
 * that any run measured at several, with `-cpu`, keeps its labels. Returns the changes, each as "8 to 4".
 */
export function matchAcrossProcs(runs: Identity[][]): string[] {
  const { members, listed } = withStems(runs)
  // A failure may be reported without the suffix, and then says nothing of it.
  const telling = members.filter(({ identity }) => !identity.covers || suffixOf(identity))
  // Where a run has one sub-benchmark and nothing else, "S/n-64" and "S/n-512" may as well be two sizes.
  const isLone = runs.map((run) => run.every(({ label }) => label === run[0].label))
  const mayBeSize = ({ identity: { label }, run, stem }: Member): boolean =>
    isLone[run] && label.includes('/') && label !== stem && withoutProcs(stem) === stem
  const targets = new Map<Member, Member>()
  for (const [key, group] of groupBy(telling, ({ identity, stem }) => inPackage(identity, stem))) {
    const last = group[group.length - 1]
    for (const member of listed.has(key) ? [] : group)
      if (member.identity.label !== last.identity.label && !(mayBeSize(member) && mayBeSize(last)))
        targets.set(member, last)
  }
  // No label is taken from a benchmark of the same run that keeps it.
  const placeOf = (run: number, identity: Identity): string => `${run} ${inPackage(identity, identity.label)}`
  const holders = new Map(members.map((member) => [placeOf(member.run, member.identity), member]))
  for (let before = -1; before !== targets.size; ) {
    before = targets.size
    for (const [member, { identity }] of targets) {
      const holder = holders.get(placeOf(member.run, identity))
      if (holder !== undefined && !targets.has(holder)) targets.delete(member)
    }
  }
  const procsOf = ({ identity, stem }: Member): string => identity.label.slice(stem.length + 1) || '1'
  const changes = new Set([...targets].map(([from, to]) => `${procsOf(from)} to ${procsOf(to)}`))
  for (const [{ identity }, target] of targets) identity.label = target.identity.label
  return [...changes]
}

/** `listed` has the stems that a run may have measured at several GOMAXPROCS. */
function withStems(runs: Identity[][]): { members: Member[]; listed: Set<string> } {
  const suffixed = new Set(runs.flatMap((run) => [...suffixedIn(run)]))
  const stems = new Set([...suffixed].map((each) => inPackage(each, withoutProcs(each.label))))
  const byLabel = groupBy(runs.flat(), (each) => inPackage(each, each.label))
  const listed = new Set<string>()
  const members = runs.flatMap((identities, run) => {
    const own = new Set(
      identities.flatMap((each) => (suffixed.has(each) ? inPackage(each, withoutProcs(each.label)) : [])),
    )
    return identities.map((identity) => {
      const { label } = identity
      const [key, short] = [inPackage(identity, label), withoutProcs(label)]
      // "Sort/n-8" is a whole name where another run has "Sort/n-8-4".
      const isStem = stems.has(key) && !own.has(key)
      if (suffixed.has(identity))
        return { identity, run, stem: isStem && byLabel.get(key)?.length === 1 ? label : short }
      if (short !== label && !isStem) listed.add(inPackage(identity, short))
      return { identity, run, stem: label }
    })
  })
  return { members, listed }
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
