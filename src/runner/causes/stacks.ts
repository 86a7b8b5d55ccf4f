// Turns the nodes of V8's profile into the stacks of the user's code.
import type { Profiler, Runtime } from 'node:inspector'
import { sep } from 'node:path'
import { isOwnSource } from '../../harnesses/own-source.js'
import { packagePath } from '../../runtime/package-path.js'
import type { SourceFunction } from './matching.js'
import { type FrameResolver, pathOf } from './sources.js'

/** Innermost first. A part of the runtime is only a name. */
export interface Stack {
  top: SourceFunction | string
  below: Stack | undefined
}

/** How the getters begin that perfrec compiles for a task. */
const OWN_GETTER = /^\(function anonymous\([^)]*\) \{\s*return \(\) => from\[/

/** A script's path from perfrec's `dist`, where it is ours. The baseline may have a copy of its own. */
export function ownPart(path: string): string | undefined {
  const dist = packagePath('dist') + sep
  const part = path.startsWith(dist) ? path.slice(dist.length) : path.split(/node_modules.perfrec.dist./)[1]
  return part?.replaceAll(sep, '/')
}

/**
 * By node, its stack from the task inwards. A node that is perfrec's own work has none. `texts` has those of
 * the scripts without an address.
 */
export function stacksOf(
  nodes: Profiler.ProfileNode[],
  sources: FrameResolver,
  texts: Record<string, string>,
): Map<number, Stack> {
  const kinds = new Map<string, { path?: string; own?: 'caller' | 'library' }>()
  const kindOf = ({ scriptId, url }: Runtime.CallFrame): NonNullable<ReturnType<typeof kinds.get>> => {
    const path = pathOf(url)
    const part = path === undefined ? undefined : ownPart(path)
    if (part !== undefined) return { own: /^src\/(runner|harnesses)\//.test(part) ? 'caller' : 'library' }
    const text = url === '' ? (texts[scriptId] ?? '') : ''
    return isOwnSource(text) || OWN_GETTER.test(text) ? { own: 'library' } : { path }
  }
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const stacks = new Map<number, Stack>()
  const open = (nodes[0].children ?? []).map((id) => ({
    id,
    below: undefined as Stack | undefined,
    ours: false,
  }))
  for (const { id, below, ours } of open) {
    const { callFrame, children = [] } = byId.get(id) as Profiler.ProfileNode
    const kind = kinds.get(callFrame.scriptId) ?? kindOf(callFrame)
    kinds.set(callFrame.scriptId, kind)
    const { path, own } = kind
    const isGenerated = callFrame.url === '' && callFrame.scriptId !== '0'
    let inner = { below, ours: true }
    if (own === 'caller') inner = { below: undefined, ours: true }
    else if (path !== undefined) {
      // What of Node leads up to the user's code, as after an `await`, is not the same from call to call.
      const outer = hasSource(below) ? below : undefined
      inner = { below: { top: sources.functionOf(path, callFrame), below: outer }, ours: false }
    } else if (own === undefined && (!ours || isGenerated)) {
      const name = callFrame.functionName || (isGenerated ? '(generated code)' : '(anonymous)')
      inner = { below: { top: name, below }, ours: false }
    }
    if (!inner.ours) stacks.set(id, inner.below as Stack)
    for (const child of children) open.push({ id: child, ...inner })
  }
  return stacks
}

function hasSource(stack: Stack | undefined): boolean {
  for (let at = stack; at !== undefined; at = at.below) if (typeof at.top !== 'string') return true
  return false
}
