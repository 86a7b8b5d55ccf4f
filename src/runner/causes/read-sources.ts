// Fetches the scripts that matter from profiled processes, and has them parsed.
import { groupBy } from '../../interchange/groups.js'
import type { Profiled } from '../protocol.js'
import { fileKey } from './matching.js'
import { withoutSourceMap } from './source-map.js'
import { type FrameResolver, pathOf } from './sources.js'
import { ownPart } from './stacks.js'

/** A longer script takes over a second to parse. That is spent only to find its edits or follow its source map. */
const LONG_SCRIPT = 1_000_000

/** Gives the texts of a side's scripts, by id. */
export type AskSources = (side: number, ids: string[]) => Promise<Record<string, string>>

/**
 * Adds to `sources` the files that any side was sampled in, and those that ran and differ between the sides.
 * It returns each side's texts by id.
 */
export async function readSources(
  ask: AskSources,
  profiles: Profiled[],
  sources: FrameResolver[],
): Promise<Record<string, string>[]> {
  const scripts = profiles.flatMap(({ scripts: urls, nodes, ran = [] }, side) => {
    const sampled = new Set(nodes.map(({ callFrame }) => callFrame.scriptId))
    const logged = new Set(ran.flatMap((part) => Object.keys(part.scripts)))
    return Object.entries(urls).flatMap(([id, url]) => {
      const path = pathOf(url)
      if (path === undefined ? url !== '' || !sampled.has(id) : ownPart(path) !== undefined) return []
      const key = path && fileKey(sources[side].fileOf(path))
      return [{ side, id, path, key, sampled: sampled.has(id), logged: logged.has(id) }]
    })
  })
  const keys = new Set(scripts.flatMap(({ sampled, logged, key }) => (sampled || logged ? [key] : [])))
  const wanted = scripts.filter(({ side, path, key }) => keys.has(key) && !(path && sources[side].has(path)))
  const idsOf = (side: number): string[] =>
    wanted.flatMap((script) => (script.side === side ? script.id : []))
  const texts = await Promise.all(profiles.map((_, side) => ask(side, idsOf(side))))
  for (const [key, copies] of groupBy(wanted, (script) => script.key)) {
    if (key === undefined) continue
    const codes = copies.map(({ side, id }) => texts[side][id])
    const bare = codes.map(withoutSourceMap)
    const differs =
      new Set(copies.map(({ side }) => side)).size < profiles.length ||
      new Set(bare.map((code, i) => sources[copies[i].side].withoutRoots(code))).size > 1
    if (!differs && !copies.some(({ sampled }) => sampled)) continue
    // A file is parsed on all sides or on none, so that its functions have the same names.
    const parsed = differs || codes.every((code, i) => code.length < LONG_SCRIPT || code !== bare[i])
    for (const [i, { side, path }] of copies.entries())
      sources[side].add(path as string, parsed ? codes[i] : undefined)
  }
  return texts
}
