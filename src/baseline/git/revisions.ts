// The commit that a ref or a range `A...B` names, and how it stands to the head.
import type { RunFinding } from '../../analysis/findings/run.js'
import { InputError } from '../../runtime/input-error.js'
import { readText } from '../../runtime/text-file.js'
import { fetchAdvice, historyAdvice } from './fetch-advice.js'
import type { Repository } from './repository.js'

/** Where two histories meet. In a shallow clone, they may meet later, behind the commits in `cutAt`. */
interface Meeting {
  commit: string | undefined
  cutAt: string[]
}

/** The commit that `against` names, where the repository has its refs. For `A...B`, it is their merge base. */
export async function findCommit(against: string, repository: Repository): Promise<string | undefined> {
  const refs = refsIn(against)
  const [one, other] = await Promise.all(refs.map((ref) => commitOf(ref, repository)))
  if (refs.length === 1 || one === undefined) return one
  if (other === undefined) return undefined
  const { commit, cutAt } = await meetingOf(one, other, repository)
  if (cutAt.length > 0)
    throw new InputError(
      `this clone is too shallow to find the merge base of ${refs.join(' and ')}; run "${await historyAdvice(refs[0], cutAt, repository)}" first`,
    )
  if (commit === undefined) throw new InputError(`${refs.join(' and ')} have no commit in common`)
  return commit
}

/** The command that would fetch the first ref in `against` that the repository lacks. */
export async function missingRefAdvice(against: string, repository: Repository): Promise<string | undefined> {
  const refs = refsIn(against)
  const known = (ref: string): Promise<string | undefined> => commitOf(ref, repository)
  for (const ref of refs)
    if ((await known(ref)) === undefined) return fetchAdvice(ref, repository, known, refs.length > 1)
  return undefined
}

/** Finds that the baseline has commits which the head lacks. Where a shallow clone cannot tell, it says that. */
export async function commitsAhead(
  against: string,
  commit: string,
  repository: Repository,
  onNotice: (message: string) => void,
): Promise<RunFinding[]> {
  const head = await commitOf('HEAD', repository)
  if (head === undefined) return []
  // A merge that is being committed has its other parent's changes in the working tree.
  const merged = await commitOf('MERGE_HEAD', repository)
  const count = Number(await repository.run(['rev-list', '--count', commit, '--not', head, merged ?? head]))
  // A shallow commit still names its parents.
  if (count === 0 || (await repository.run(['cat-file', 'commit', head])).includes(`\nparent ${commit}\n`))
    return []
  const meeting = await meetingOf(commit, head, repository)
  if (meeting.cutAt.length === 0)
    return meeting.commit === undefined ? [] : [{ code: 'base-ahead', against, commits: count }]
  onNotice(`this clone is too shallow to tell whether ${against} has commits that the head lacks`)
  return []
}

export function isRange(against: string): boolean {
  return refsIn(against).length > 1
}

function refsIn(against: string): string[] {
  const range = /^(.*?)\.\.\.(.*)$/s.exec(against)
  return range === null ? [against] : [range[1] || 'HEAD', range[2] || 'HEAD']
}

/** A CI checkout often has a branch only under `origin/`, so that counts too. */
async function commitOf(ref: string, repository: Repository): Promise<string | undefined> {
  const ask = (name: string): Promise<string | undefined> =>
    repository.ask(['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`])
  return (await ask(ref)) ?? (/^(\w*HEAD\b|@)/.test(ref) ? undefined : ask(`origin/${ref}`))
}

async function meetingOf(one: string, other: string, repository: Repository): Promise<Meeting> {
  const commit = await repository.ask(['merge-base', one, other])
  const ends = new Set(readText(await repository.pathOf('shallow'))?.split('\n'))
  if (commit === one || commit === other || ends.size === 0) return { commit, cutAt: [] }
  const apart = (await repository.run(['rev-list', `${one}...${other}`])).split('\n')
  return { commit, cutAt: apart.filter((each) => ends.has(each)) }
}
