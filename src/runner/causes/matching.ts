// Finds each function of one side on the other, by name and text. Lines are of no use, since they move.
import { ANONYMOUS } from '../../analysis/causes/frames.js'

export interface SourceFunction {
  name: string
  /** With the names of what it is in. It ends in a slash where its own name says nothing. */
  path: string
  /** From the side's folder. */
  file: string
  /** From 0, as is the column. */
  line: number
  column: number
  /** The function that it is written in. */
  outer?: SourceFunction
  /** Set where a compiler has made it, so that the source map knows nothing of it. */
  generated?: boolean
  /** Absent where its script could not be read. */
  tokens?: string[]
}

/** Past this many comparisons, the functions of one name are paired in their order. */
const MOST_COMPARISONS = 10_000

/** Without a name in common, two functions must have this share of their text in common. */
const ALIKE = 0.5

/** The same for a package's file wherever it is installed, and in any version. */
export function fileKey(file: string): string {
  return file.replace(/^.*node_modules\//, 'node_modules/')
}

export function isEdited(base: SourceFunction, head: SourceFunction): boolean {
  return base.tokens !== undefined && head.tokens !== undefined && textOf(base) !== textOf(head)
}

/** For each of the base's functions that the head has too, the head's. */
export function matchFunctions(
  base: SourceFunction[],
  head: SourceFunction[],
): Map<SourceFunction, SourceFunction> {
  const [before, after] = [base, head].map((all) => new Set(all.map(({ file }) => fileKey(file))))
  const file = (each: SourceFunction): string => fileKey(each.file)
  const isNamed = ({ name, path }: SourceFunction): boolean => name !== ANONYMOUS && !path.endsWith('/')
  const hasMoved = (each: SourceFunction): boolean => !before.has(file(each)) || !after.has(file(each))
  // The surest first. A function that a step does not apply to has no key.
  const steps: { key(each: SourceFunction): string[] | false; alike?: number }[] = [
    { key: (each) => [file(each), each.path, textOf(each)] },
    { key: (each) => isNamed(each) && [file(each), each.path], alike: 0 },
    { key: (each) => isNamed(each) && [each.name, textOf(each)] },
    { key: (each) => each.tokens !== undefined && [file(each), textOf(each)] },
    { key: (each) => [file(each), each.name, each.path], alike: 0 },
    { key: (each) => isNamed(each) && [file(each), each.name], alike: 0 },
    { key: (each) => hasMoved(each) && [each.path, textOf(each)] },
    { key: (each) => hasMoved(each) && [each.path], alike: 0 },
    { key: (each) => isNamed(each) && [each.name], alike: ALIKE },
    { key: (each) => [file(each)], alike: ALIKE },
  ]
  const matches = new Map<SourceFunction, SourceFunction>()
  const open = [new Set(base), new Set(head)]
  for (const { key, alike } of steps) {
    const groups = new Map<string, SourceFunction[][]>()
    for (const [side, all] of open.entries()) {
      for (const each of all) {
        const parts = key(each)
        if (!parts) continue
        const name = parts.join('\n')
        const group = groups.get(name) ?? [[], []]
        group[side].push(each)
        groups.set(name, group)
      }
    }
    for (const [from, to] of groups.values()) {
      for (const [first, second] of pairsOf(from, to, alike)) {
        if (!open[0].has(first) || !open[1].has(second)) continue
        matches.set(first, second)
        open[0].delete(first)
        open[1].delete(second)
      }
    }
  }
  return matches
}

/** The pairs to consider, the best first. */
function pairsOf(
  from: SourceFunction[],
  to: SourceFunction[],
  alike: number | undefined,
): SourceFunction[][] {
  if (from.length === 0 || to.length === 0) return []
  if (alike === undefined || from.length * to.length > MOST_COMPARISONS)
    return alike ? [] : from.slice(0, to.length).map((each, i) => [each, to[i]])
  const [before, after] = [from, to].map((all) => all.map(phrasesOf))
  return from
    .flatMap((first, i) =>
      to.map((second, j) => ({ pair: [first, second], score: overlap(before[i], after[j]) })),
    )
    .filter(({ score }) => score >= alike)
    .sort((a, b) => b.score - a.score)
    .map(({ pair }) => pair)
}

function textOf({ tokens = [] }: SourceFunction): string {
  return tokens.join(' ')
}

/** Each token with the one before it. */
function phrasesOf({ tokens = [] }: SourceFunction): Set<string> {
  return new Set(tokens.map((token, i) => `${tokens[i - 1]} ${token}`))
}

/** Dice's coefficient. */
function overlap(first: Set<string>, second: Set<string>): number {
  let common = 0
  for (const phrase of first) if (second.has(phrase)) common++
  return (2 * common) / (first.size + second.size || 1)
}
