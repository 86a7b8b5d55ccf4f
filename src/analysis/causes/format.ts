// A stored profile: Chrome DevTools' `.cpuprofile`, with fields of ours that it ignores.

export interface ProfileNode {
  id: number
  /** As the source map gives it. `url` is relative, and lines count from 0. */
  callFrame: { functionName: string; scriptId: string; url: string; lineNumber: number; columnNumber: number }
  children: number[]
  /** The same for one function, wherever it is called from, and on both sides. */
  key: number
  /** Whether the other side has another text for it, or does not have it. */
  edit?: 'edited' | 'alone'
  /** Set where an edit of its caller has added or removed a mention of it. */
  editedCall?: true
}

/** A function that ran, whether or not it was sampled. */
export interface StoredEdit extends Pick<ProfileNode, 'key' | 'edit'> {
  callFrame: Pick<ProfileNode['callFrame'], 'functionName' | 'url' | 'lineNumber'>
}

/** Some turns of one process. The other side's slice of the same number took turns with them. */
export interface Slice {
  /** Which pair of processes it is from. */
  pair: number
  calls: number
  /** Nanoseconds. */
  duration: number
  /** How many of the profile's samples are its own. They follow those of the slice before. */
  samples: number
}

export interface ProfileNote {
  version: 1
  benchmark: string
  /** The other side's profile has it too. */
  id: string
  /** When it was stored, in milliseconds since 1970. */
  at?: number
  /** Set where `--profile` asked for it. */
  requested?: true
  /** The timed pairs that gave the verdict. A profile of one side alone has none. */
  pairs: string[]
  /** The nanoseconds a call that those measured on this side. */
  measured: number
  inlining: boolean
  /** Set where the slices' calls were not counted, and follow from `measured`. */
  shares?: true
  /** The edited functions that ran on this side, in the benchmark or in its set-up, and those that only it has. */
  edits?: StoredEdit[]
  slices: Slice[]
}

export interface StoredProfile {
  /** The root is first, and each node comes before its children. */
  nodes: ProfileNode[]
  startTime: number
  endTime: number
  samples: number[]
  timeDeltas: number[]
  perfrec: ProfileNote
}

/** V8 keeps the innermost 255 frames of a stack, and adds those that were inlined. */
const DEEPEST = 2000

/** Reads a profile. It throws where that is damaged, and gives nothing for one of a later version. */
export function parseProfile(text: string): StoredProfile | undefined {
  const profile = JSON.parse(text) as StoredProfile | null
  if (typeof profile?.perfrec?.version === 'number' && profile.perfrec.version > 1) return undefined
  if (profile === null || !hasNote(profile) || !hasTree(profile))
    throw new Error('it lacks some of its parts')
  return profile
}

function hasNote({ perfrec: note, samples }: StoredProfile): boolean {
  const isAmount = (value: number): boolean => Number.isFinite(value) && value >= 0
  return (
    note?.version === 1 &&
    typeof note.benchmark === 'string' &&
    typeof note.id === 'string' &&
    isAmount(note.measured) &&
    [note.pairs, note.slices, note.edits ?? [], samples].every(Array.isArray) &&
    (note.edits ?? []).every(isFunction) &&
    note.slices.every(
      (slice) =>
        [slice?.pair, slice?.calls, slice?.duration, slice?.samples].every(isAmount) &&
        slice.calls > 0 &&
        Number.isInteger(slice.samples),
    ) &&
    note.slices.reduce((count, slice) => count + slice.samples, 0) === samples.length
  )
}

function isFunction(given: StoredEdit | null): boolean {
  const { functionName, url, lineNumber } = given?.callFrame ?? {}
  return (
    typeof functionName === 'string' &&
    typeof url === 'string' &&
    [lineNumber, given?.key].every(Number.isInteger)
  )
}

function hasTree({ nodes, samples }: StoredProfile): boolean {
  if (!Array.isArray(nodes) || nodes.length === 0) return false
  const depths = new Map([[nodes[0]?.id, 0]])
  for (const node of nodes) {
    const depth = depths.get(node?.id)
    if (depth === undefined || depth > DEEPEST || !isFunction(node) || !Array.isArray(node.children))
      return false
    for (const child of node.children) {
      if (depths.has(child)) return false
      depths.set(child, depth + 1)
    }
  }
  const ids = new Set(nodes.map(({ id }) => id))
  return ids.size === nodes.length && ids.size === depths.size && samples.every((id) => ids.has(id))
}
