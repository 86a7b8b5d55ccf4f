// Makes one stored profile for each side out of the pairs of processes.
import type { ProfileNode, ProfileNote, Slice, StoredProfile } from '../../analysis/causes/format.js'
import { ANONYMOUS } from '../../analysis/causes/frames.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { sum } from '../../statistics/descriptive.js'
import type { Identities } from './identities.js'
import type { Sampled } from './pair.js'
import type { Stack } from './stacks.js'

/** The turns of a pair are cut into slices, whose spread shows the noise. Each should have some samples. */
const SLICES = { most: 12, fewest: 3, samples: 50 }

/** DevTools shows nothing of a profile that starts at 0. */
const START_US = 1_000_000

/** `pairs` has, for each pair of processes, the stretches of each side. */
export function storedProfile(
  pairs: Sampled[][][],
  side: number,
  identities: Identities,
  note: Omit<ProfileNote, 'slices'>,
): StoredProfile {
  const nodes: ProfileNode[] = [{ id: 1, callFrame: frameOf('(root)'), children: [], key: 0 }]
  const children = new Map<string, ProfileNode>()
  const nodesByStack = new Map<Stack | undefined, ProfileNode>([[undefined, nodes[0]]])
  const nodeOf = (stack: Stack | undefined): ProfileNode => {
    const known = nodesByStack.get(stack)
    if (known !== undefined) return known
    const { top, below } = stack as Stack
    const caller = withMaker(top, below, identities)
    const [parent, identity] = [nodeOf(caller), identities.of(top)]
    let node = children.get(`${parent.id} ${identity.key}`)
    if (node === undefined) {
      node = { id: nodes.length + 1, callFrame: frameOf(top), children: [], ...identity }
      if (caller !== undefined && identities.isCallEdited(caller.top, top)) node.editedCall = true
      nodes.push(node)
      parent.children.push(node.id)
      children.set(`${parent.id} ${identity.key}`, node)
    }
    nodesByStack.set(stack, node)
    return node
  }
  const slices: Slice[] = []
  const samples: number[] = []
  const timeDeltas: number[] = []
  let [nowUs, writtenUs] = [START_US, START_US]
  for (const [pair, sides] of pairs.entries()) {
    for (const { [side]: slice } of slicesOf(sides)) {
      const { calls, ms, stacks } = slice
      const duration = Math.round(ms * NS_PER_MS)
      slices.push({ pair, calls, duration, samples: stacks.length })
      // The samples are spread evenly over the timed parts, so that a viewer shows no waiting.
      for (const stack of stacks) {
        samples.push(nodeOf(stack).id)
        timeDeltas.push(Math.round(nowUs) - writtenUs)
        writtenUs = Math.round(nowUs)
        nowUs += duration / 1000 / stacks.length
      }
    }
  }
  return {
    nodes,
    startTime: START_US,
    endTime: Math.round(nowUs),
    samples,
    timeDeltas,
    perfrec: { ...note, slices },
  }
}

/** A new closure is put beneath the edited function that made it, where V8 or an `await` has lost that frame. */
function withMaker(top: Stack['top'], below: Stack | undefined, identities: Identities): Stack | undefined {
  if (typeof top === 'string' || top.name !== ANONYMOUS || top.outer === undefined) return below
  if (identities.of(top).edit !== 'alone' || identities.of(top.outer).edit !== 'edited') return below
  for (let at = below; at !== undefined; at = at.below) if (at.top === top.outer) return below
  return { top: top.outer, below }
}

/** Each slice has a part for each side. */
function slicesOf(sides: Sampled[][]): Sampled[][] {
  const samples = sides.map((all) => sum(all.map(({ stacks }) => stacks.length)))
  const wanted = Math.max(SLICES.fewest, Math.floor(Math.max(...samples) / SLICES.samples))
  const count = Math.min(wanted, SLICES.most, ...sides.map(({ length }) => length))
  const slices = Array.from({ length: count }, (_, i) =>
    sides.map((all) => {
      const own = all.slice(Math.round((i * all.length) / count), Math.round(((i + 1) * all.length) / count))
      const [calls, ms] = [sum(own.map((each) => each.calls)), sum(own.map((each) => each.ms))]
      return { calls, ms, stacks: own.flatMap(({ stacks }) => stacks) }
    }),
  )
  // On a busy machine, V8's sampling thread may miss a whole slice.
  const seen = slices.filter((parts) => parts.every(({ stacks }) => stacks.length > 0))
  return seen.length >= SLICES.fewest ? seen : slices
}

function frameOf(top: Stack['top']): ProfileNode['callFrame'] {
  return typeof top === 'string'
    ? { functionName: top, scriptId: '0', url: '', lineNumber: -1, columnNumber: -1 }
    : { functionName: top.name, scriptId: '0', url: top.file, lineNumber: top.line, columnNumber: top.column }
}
