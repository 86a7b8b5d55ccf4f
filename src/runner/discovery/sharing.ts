// Finds what the two sides of a script would share if they ran at the same time, and keeps them apart.
import type { RunFinding } from '../../analysis/findings/run.js'
import { ownFiles } from '../../baseline/trees.js'
import { SIDE_VARIABLE } from '../../runtime/run-variables.js'
import { readText } from '../../runtime/text-file.js'
import { listed } from '../../text/lists.js'
import { contrastOf, type Unit } from '../arms.js'
import type { Program, Script, Server } from '../programs.js'

interface Shared {
  /** The files and the servers outlast a process, so that each side also meets what the other left. */
  files: string[]
  servers: string[]
  /** The addresses that the script itself listens on. */
  bound: string[]
}

/**
 * The programs of both sides that share something, or with `whole` all that are compared. Two servers may use one
 * database, since their requests never overlap.
 */
export function programsToPart(units: Unit[], whole: boolean): (Script | Server)[] {
  const collide = ([base, head]: Program[]): boolean => {
    const { files, servers, bound } = sharedBy(base, head)
    return files.length + bound.length + (head.kind === 'server' ? 0 : servers.length) > 0
  }
  return pairsIn(units)
    .filter((pair) => whole || collide(pair))
    .flat()
    .filter((program) => program.kind !== 'command')
}

/** Warns of what lasts, unless the sides were to run apart anyway. Of all else it gives notice. */
export function sharingFindings(
  units: Unit[],
  whole: boolean,
  onNotice: (message: string) => void,
): RunFinding[] {
  return pairsIn(units).flatMap(([base, head]): RunFinding[] => {
    const { files, servers, bound } = sharedBy(base, head)
    const [script, lasting] = [head.path, [...files, ...servers]]
    if (lasting.length > 0 && !whole && head.kind !== 'command')
      return [{ code: 'sides-share', script, shared: lasting, apart: head.whole === true }]
    if (lasting.length > 0)
      onNotice(`${script} uses ${listed(lasting)} on both sides, so each meets what the other left there`)
    else if (bound.length > 0 && !whole && head.kind !== 'command')
      onNotice(`${script} listens on ${listed(bound)} on both sides, so whole runs will alternate`)
    return []
  })
}

function pairsIn(units: Unit[]): [base: Program, head: Program][] {
  const pairs = units
    .map(contrastOf)
    .flatMap((arms) => (arms ? [[arms[0].program, arms[1].program] as const] : []))
  return [...new Map(pairs)]
}

export function sharedBy(base: Program, head: Program): Shared {
  const [ours, theirs] = [head.trace, base.trace]
  const files = [...new Set([...ours.change, ...theirs.change])].filter((path) =>
    [ours, theirs].every(({ change, hold, read }) => change.has(path) || hold.has(path) || read.has(path)),
  )
  const isOwn = (address: string): boolean => [...ours.bind].some((bound) => address.endsWith(bound))
  const servers = [...ours.connect].filter((address) => theirs.connect.has(address) && !isOwn(address))
  return {
    // A database's journal is no news beside the database.
    files: files.filter((path) => !files.some((other) => other !== path && path.startsWith(other))).sort(),
    servers: servers.length > 0 && [base, head].every(knowsItsSide) ? [] : servers,
    bound: [...ours.bind]
      .filter((address) => theirs.bind.has(address))
      .map((each) => each.replace(/^:/, 'port ')),
  }
}

/** One server can hold a database for each side, which only the program knows. */
function knowsItsSide({ path, side, trace }: Program): boolean {
  const texts = [path, ...ownFiles(trace.load, side.tree).map(readText)]
  return texts.some((text) => text?.includes(SIDE_VARIABLE))
}
