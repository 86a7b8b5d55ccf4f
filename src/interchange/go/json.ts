// The events of `go test -json`. They hold the text in pieces, and those of different packages are mixed.
import { isDocument } from '../../ftdc/documents.js'
import { emptyReading, excerpt, type ForeignFormat, linesOf, type Reading } from '../figures.js'
import { GoOutput } from './output.js'
import { withoutStrayUntimed } from './text.js'

interface Stream {
  output: GoOutput
  /** The start of a line that has not ended yet. */
  open: string
  /** Whether its text had "ok" or "FAIL" for the package, which its last event then repeats. */
  ended: boolean
}

export const readGoJson: ForeignFormat = (text) => {
  const reading = emptyReading()
  if (!/"Action": ?"output"/.test(text)) return reading
  const better = new Map<string, 'higher' | 'lower'>()
  const streams = new Map<string | undefined, Stream>()
  // Before Go 1.24, a package that does not build is reported in plain text.
  const plain = new GoOutput(reading, better)
  const lines = linesOf(text)
  for (const [i, line] of lines.entries()) {
    const event = parseEvent(line, i + 1, reading)
    if (event === undefined) plain.addLine(line, i + 1)
    if (!event) continue
    const { Action: action, Package: name, Test: test, Output: piece } = event
    const scope = name === 'command-line-arguments' ? undefined : name
    const stream = streams.get(name) ?? {
      output: new GoOutput(reading, better, scope),
      open: '',
      ended: false,
    }
    streams.set(name, stream)
    if (action === 'output') addText(stream, piece ?? '', i + 1)
    // An event's "Test" is no guide to its text: before Go 1.20 it stays with the last one that failed.
    else if (action === 'fail' && test !== undefined) stream.output.addFailure(test)
    else if ((action === 'fail' || action === 'pass') && test === undefined) {
      addText(stream, '\n', i + 1)
      if (!stream.ended) stream.output.endPackage(action === 'pass' ? 'ok' : 'FAIL')
      stream.ended = false
    }
  }
  for (const stream of streams.values()) {
    addText(stream, '\n', lines.length)
    stream.output.endPackage()
  }
  plain.endPackage()
  return withoutStrayUntimed(reading)
}

function addText(stream: Stream, piece: string, line: number): void {
  const parts = piece.split('\n')
  parts[0] = stream.open + parts[0]
  stream.open = parts.pop() as string
  for (const part of parts) {
    for (const text of linesOf(part)) stream.output.addLine(text, line)
    if (part !== '') stream.ended = /^(ok {2}|FAIL)\t/.test(part)
  }
}

/** An event's fields of text. It is undefined for a line of plain text, and false for a damaged event. */
function parseEvent(
  text: string,
  line: number,
  { skipped }: Reading,
): Partial<Record<string, string>> | undefined | false {
  const start = text.search(/\{ ?"(Time|Action|ImportPath|Package|Output|Test)":/)
  if (start < 0) return undefined
  try {
    const event: unknown = JSON.parse(text.slice(start))
    const fields = isDocument(event) ? Object.entries(event) : []
    return Object.fromEntries(
      fields.filter((field): field is [string, string] => typeof field[1] === 'string'),
    )
  } catch {
    skipped.push(`line ${line} is not a whole event of go test -json: ${excerpt(text)}`)
    return false
  }
}
