// A CI's log, or a container's, has a time or a name in front of each line.

/** Go begins this line itself, so whatever stands before it is the log's. */
const PREFIXED = /^(\S.{0,200}\s)goarch: \w+\s*$/
const MOST_PREFIXES = 8

/** Takes off every prefix that is like one of a "goarch:" line, but for its digits. */
export function withoutPrefixes(lines: string[]): string[] {
  const shapes = new Set<string>()
  for (const line of lines) {
    const prefix = shapes.size < MOST_PREFIXES ? PREFIXED.exec(line)?.[1] : undefined
    if (prefix !== undefined) shapes.add(prefix.replace(/[^\w\s]/g, '\\$&').replace(/\d+/g, '\\d+'))
  }
  if (shapes.size === 0) return lines
  const pattern = new RegExp(`^(?:${[...shapes].join('|')})`)
  return lines.map((line) => line.replace(pattern, ''))
}
