import { type Callee, type Frame, selfTime } from './frames.js'
import type { CallNode } from './types.js'

/** A node is left out where it has less than this share of its side's time, on both sides. */
const SMALLEST_SHARE = 0.002

const MOST_NODES = 1500

/** Joins the call trees of both sides. What is left out of it stays in the time of its caller. */
export function callTree(name: string, frames: Frame[]): CallNode {
  const root: CallNode = {
    function: name,
    file: null,
    line: null,
    base: 0,
    head: 0,
    edited: false,
    children: [],
  }
  const branches = new Map<CallNode, Map<Callee, CallNode>>()
  const nodes = new Map<Frame | undefined, CallNode>([[undefined, root]])
  for (const frame of frames) {
    const { callee, caller, side } = frame
    const parent = nodes.get(caller) as CallNode
    const siblings = branches.get(parent) ?? new Map<Callee, CallNode>()
    const edited = callee.edit !== undefined
    const node = siblings.get(callee) ?? { ...callee.place, base: 0, head: 0, edited, children: [] }
    branches.set(parent, siblings.set(callee, node))
    nodes.set(frame, node)
    const time = selfTime(frame)
    root[side] += time
    for (let at: Frame | undefined = frame; at !== undefined && time > 0; at = at.caller)
      (nodes.get(at) as CallNode)[side] += time
  }
  const shareOf = ({ base, head }: CallNode): number => Math.max(base / root.base || 0, head / root.head || 0)
  const shares = [...new Set(nodes.values())].map(shareOf).sort((a, b) => b - a)
  const least = Math.max(SMALLEST_SHARE, shares[MOST_NODES] ?? 0)
  for (const [parent, children] of branches)
    parent.children = [...children.values()]
      .filter((child) => shareOf(child) > least)
      .sort((a, b) => b.base + b.head - a.base - a.head)
  return root
}
