// Follows the output of `go test -bench` line by line, through whatever the benchmarks print between them.
import { excerpt, type Figures, type Reading } from '../figures.js'
import { figuresOf, type GoLine, isPadded, leadingFigures, mentionsTime, trailingFigures } from './line.js'
import { GoOutcome } from './outcome.js'
import { withoutProcs } from './procs.js'

const NAME = /^Benchmark(?!\p{Ll})/u
const VERDICT = /^(ok|FAIL)(\s+)(\S+)(?:\s+(\[\w+ failed\])|\s+[\d.]+s\b|\s+\(cached\)|$)/

export class GoOutput {
  private readonly reading: Reading
  private readonly better: Map<string, 'higher' | 'lower'>
  /** The package of all the output, where that is known from outside it. */
  private readonly scope: string | undefined
  private readonly config: Map<string, string> = new Map()
  private outcome: GoOutcome = new GoOutcome()
  /** The results of the package that is being read. */
  private results: Figures[] = []
  /** Those of them that lack Go's padding, and so may be what a benchmark printed. */
  private readonly unpadded: Set<Figures> = new Set()
  /** Go's own "pkg:" line for it: the one that follows "goarch:". */
  private heading: string | undefined
  private previousKey: string | undefined
  /** How far the further lines of a `b.Log` are indented. */
  private logIndent: number = Infinity

  /** `better` is filled from the "Unit" lines, which hold for a whole file wherever they stand. */
  constructor(reading: Reading, better: Map<string, 'higher' | 'lower'>, scope?: string) {
    this.reading = reading
    this.better = better
    this.scope = scope
  }

  addLine(raw: string, line: number): void {
    const text = raw.trim()
    const indent = raw.length - raw.trimStart().length
    if (text === '' || indent >= this.logIndent) return
    const logged = indent > 0 && /^[^\s:]+\.go:\d+: /.test(text)
    this.logIndent = logged ? Math.max(8, indent + 4) : Infinity
    if (logged || this.addSetting(text) || this.addVerdict(text)) return
    const [label, rest = raw] = splitName(raw.trimStart())
    const named = label === undefined ? undefined : leadingFigures(rest)
    const padded = isPadded(rest)
    if (label !== undefined && named !== undefined && (NAME.test(label) || mentionsTime(rest))) {
      const printed = this.outcome.running?.certain && !raw.includes('\t') && !mentionsTime(rest)
      if (!printed) this.addResult(label, named, line, padded)
      return
    }
    if (label === undefined && padded && this.replacePrinted(rest, line)) return
    if (label !== undefined && NAME.test(label)) this.begin(label, /^( *\t| {2})/.test(rest), line)
    const { running } = this.outcome
    const figures =
      running && (trailingFigures(rest) ?? (mentionsTime(rest) ? leadingFigures(rest) : undefined))
    if (running !== undefined && figures !== undefined) this.addResult(running.label, figures, line, padded)
    else if (label !== undefined && NAME.test(label) && mentionsTime(rest)) this.skip(line, text, label)
    else this.outcome.addLine(label === undefined ? text : rest.trim())
  }

  /** A failure that is known from outside the output. */
  addFailure(name: string): void {
    this.outcome.addFailure(name)
  }

  /** Ends the package that is being read, with `go test`'s word on it where there is one. */
  endPackage(verdict?: string, name?: string): void {
    const given = name === 'command-line-arguments' ? undefined : name
    // With both of Go's own lines at hand, any other "pkg:" line was a benchmark's.
    const sure = this.scope ?? (given === this.heading ? given : undefined)
    this.dropPrinted()
    for (const { identity } of this.results) identity.scope = sure ?? identity.scope ?? given
    const failures = this.outcome.failures(sure ?? given ?? this.config.get('pkg'), verdict)
    for (const figures of [...this.results, ...failures]) this.reading.figures.push(figures)
    this.abandon()
    this.outcome = new GoOutcome()
    this.results = []
    this.unpadded.clear()
    this.heading = undefined
    this.config.delete('pkg')
  }

  private addSetting(text: string): boolean {
    const [, unit, facts] = /^Unit\s+(\S+)\s(.*)/s.exec(text) ?? []
    const direction = /(?:^|\s)better=(higher|lower)(?:\s|$)/.exec(facts ?? '')?.[1]
    if (direction !== undefined) this.better.set(unit, direction as 'higher' | 'lower')
    // The first benchmark has run once by then, and what it printed may stand before "goos:".
    const setting = /^(goarch|pkg|cpu):(.*)/is.exec(text) ?? /(goos): (\w+)$/i.exec(text)
    const [key, value] = [setting?.[1].toLowerCase(), setting?.[2].trim() ?? '']
    const previous = this.previousKey
    this.previousKey = key
    if (key === undefined || (previous === undefined && key !== 'goos' && this.outcome.running?.certain))
      return direction !== undefined
    if (key === 'goarch' && previous === 'goos' && this.heading !== undefined) this.endPackage()
    if (key === 'pkg' && previous === 'goarch') this.heading = value
    if (key === 'cpu' && previous === undefined && this.heading !== undefined) return true
    if (value === '') this.config.delete(key)
    else this.config.set(key, value)
    return true
  }

  private addVerdict(text: string): boolean {
    const [, word, gap, name, cause] = VERDICT.exec(text) ?? []
    if (word === undefined) return false
    const ours = name === (this.scope ?? this.heading ?? this.config.get('pkg'))
    const laidOut = gap.includes('\t') && text.includes('\t', word.length + gap.length)
    if (!ours && cause === undefined && (!laidOut || this.scope !== undefined)) return false
    this.endPackage(cause === undefined ? word : `${word} ${cause}`, name)
    return true
  }

  private begin(label: string, certain: boolean, line: number): void {
    if (!certain && (this.outcome.running?.certain || label.endsWith(':'))) return
    this.abandon()
    this.outcome.running = { label, line, certain }
  }

  /** Says so where the benchmark that had begun never gave figures. */
  private abandon(): void {
    const { running } = this.outcome
    if (running?.certain)
      this.reading.skipped.push(`line ${running.line} has ${excerpt(running.label)} without figures`)
    this.outcome.running = undefined
  }

  private skip(line: number, text: string, label: string): void {
    this.reading.skipped.push(
      `line ${line} is not "BenchmarkName 1000 12.5 ns/op", with plain numbers: ${excerpt(text)}`,
    )
    if (this.outcome.running?.label === label) this.outcome.running = undefined
  }

  /** Go's own figures, with no name waiting for them, show that the last result was only printed. */
  private replacePrinted(text: string, line: number): boolean {
    const [last, figures] = [this.results.at(-1), leadingFigures(text)]
    if (this.outcome.running || !last || !this.unpadded.has(last) || figures?.mixed !== false) return false
    this.results.pop()
    this.addResult(last.identity.label, figures, line, true)
    return true
  }

  /** A benchmark that prints its own name and some counts makes a line without a time, beside its real ones. */
  private dropPrinted(): void {
    const { results, unpadded } = this
    const real = new Set(
      results.flatMap((each) => (unpadded.has(each) ? [] : withoutProcs(each.identity.label))),
    )
    this.results = results.filter(
      (each) => !(each.untimed && unpadded.has(each) && real.has(each.identity.label)),
    )
  }

  private addResult(label: string, found: GoLine, line: number, padded: boolean): void {
    if (this.outcome.running?.label !== label) this.abandon()
    this.outcome.addResult(label, found.iterations)
    // Go prints "0 NaN ns/op" for a benchmark that skips after its first iteration.
    if (found.iterations === 0) return
    const figures = figuresOf(found)
    if (figures === undefined) {
      this.reading.skipped.push(`line ${line} has no time of 0 or more for ${excerpt(label)}`)
      return
    }
    const warn = (problem: string): number =>
      this.reading.warnings.push(`line ${line}: ${excerpt(label)} ${problem}`)
    if (found.mixed) warn('has other text among its figures, which was passed over')
    for (const [unit, value] of found.values)
      if (!Number.isFinite(value) && !mentionsTime(` ${unit}`)) warn(`has no number for ${excerpt(unit)}`)
    const { config } = this
    const machine = [config.get('cpu'), [config.get('goos'), config.get('goarch')].join(' ').trim()]
      .filter(Boolean)
      .join(', ')
    this.results.push({
      ...figures,
      identity: { tool: 'go', label, scope: config.get('pkg') },
      better: this.better,
      environment: machine ? { machine } : {},
    })
    if (!padded) this.unpadded.add(this.results[this.results.length - 1])
  }
}

/**
 * The word that may name a benchmark, and the text after it. It begins the line, or else follows what a
 * benchmark printed without a line break, and has Go's padding and tab after it.
 */
function splitName(text: string): [label?: string, rest?: string] {
  const [first] = /^Benchmark\S*/.exec(text) ?? []
  const tab = text.indexOf('\t')
  const cell = text.slice(0, Math.max(0, tab)).trimEnd()
  const wordStart = cell.lastIndexOf(' ') + 1
  const start = cell.slice(wordStart).search(/Benchmark(?!\p{Ll})/u)
  if (start >= 0) return [cell.slice(wordStart + start), text.slice(cell.length)]
  return first === undefined ? [] : [first, text.slice(first.length)]
}
