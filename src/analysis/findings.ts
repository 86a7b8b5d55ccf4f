/** What `perfrec run` noticed beside the figures, and stored with them. */
export interface Finding {
  /** The warning. It names the script or the benchmark. */
  message: string
  /** What it could not measure: a script, or a task of one. */
  unmeasured?: string
  /** Benchmarks that may not have run the code under test, and so cannot pass. */
  outdated?: string[]
  /** Where it is about the two sides of one run: an id, which is stored with both. */
  pair?: string
}

/** The findings that bear on one run, or on it and the run that it is compared with, each once. */
export function relevantFindings(head: Finding[], base: Finding[] = []): Finding[] {
  const pairs = new Set(base.map(({ pair }) => pair))
  const all = [
    ...head.filter(({ pair }) => pair === undefined || pairs.has(pair)),
    ...base.filter(({ pair }) => pair === undefined),
  ]
  const merged = new Map<string, Finding>()
  // Shards repeat a finding, each for its own benchmarks.
  for (const finding of all) {
    const outdated = [...(merged.get(finding.message)?.outdated ?? []), ...(finding.outdated ?? [])]
    merged.set(finding.message, { ...finding, outdated })
  }
  return [...merged.values()]
}
