// Findings in words: as the JSON gives them, and as a run stores them.

/** Something that was noticed beside the figures. */
export interface Finding {
  /** Its kind, which stays the same across releases. The manual lists the codes. */
  code: string
  /** The benchmark that it is about, where that is a single one. */
  benchmark: string | null
  /** The warning, which names the script or the benchmark. Its words may change. */
  message: string
}

/** How a finding bears on verdicts. */
export interface Bearing {
  /** What could not be measured: a script, or a task of one. */
  unmeasured?: string
  /** Benchmarks that may not have run the code under test, and so cannot pass. */
  outdated?: string[]
  /** For a finding about the two sides of one run: an id, which is stored with both. */
  pair?: string
}

export interface StoredFinding extends Finding, Bearing {}

/** The findings of a table of details by code, as a tagged union. */
export type FindingOf<Details> = {
  [Code in keyof Details]: { code: Code; benchmark?: string } & Details[Code]
}[keyof Details]

/** The findings that bear on one run, or on it and the run that it is compared with, each once. */
export function relevantFindings(head: StoredFinding[], base: StoredFinding[] = []): StoredFinding[] {
  const pairs = new Set(base.map(({ pair }) => pair))
  const all = [
    ...head.filter(({ pair }) => pair === undefined || pairs.has(pair)),
    ...base.filter(({ pair }) => pair === undefined),
  ]
  const merged = new Map<string, StoredFinding>()
  // Shards repeat a finding, each for its own benchmarks.
  for (const finding of all) {
    const outdated = [...(merged.get(finding.message)?.outdated ?? []), ...(finding.outdated ?? [])]
    merged.set(finding.message, { ...finding, outdated })
  }
  return [...merged.values()]
}
