// The figures that one run of a program reported: in a format that `compare` reads, in its lines, or as measures.
import { sep } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import type { UnreadLine } from '../../../analysis/findings/run.js'
import { nameResults } from '../../../interchange/align.js'
import type { Figures } from '../../../interchange/figures.js'
import { groupBy } from '../../../interchange/groups.js'
import { type PrintedFigure, readPrinted } from '../../../interchange/printed/printed.js'
import { figuresIn } from '../../../interchange/read.js'
import type { ReportedNote } from '../../../points/notes.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import type { Line, Transcript } from '../../../runtime/transcript.js'
import { mean } from '../../../statistics/descriptive.js'
import { formatTime } from '../../../text/units.js'
import type { TimingReport } from '../../protocol.js'
import type { Side } from '../../side.js'

export interface Figure extends Omit<PrintedFigure, 'lines'>, Pick<ReportedNote, 'units'> {
  /** Bytes a call, where its format has them. */
  allocated?: number
  /** The times of day at which it was reported, each with when its measuring began where that is known. */
  reports: { from?: number; to: number }[]
}

export interface Reading {
  figures: Figure[]
  unread: UnreadLine[]
}

export function readFigures(
  transcript: Transcript,
  { path, side }: { path: string; side: Pick<Side, 'cwd'> },
  timing?: Pick<TimingReport, 'timers' | 'measures'>,
): Reading {
  const formatted = ofFormats(transcript.textOf('stdout'))
  if (formatted.length > 0) return { figures: formatted, unread: [] }
  const lines = linesIn(transcript)
  const texts = lines.map(({ text }) => text.replaceAll(side.cwd + sep, ''))
  const { figures, unread } = readPrinted(texts, { unnamed: path, timers: timing?.timers })
  const printed = figures.map(({ lines: own, ...figure }) => ({
    ...figure,
    reports: own.map((line) => ({ to: lines[line].at })),
  }))
  // A script that prints its measures has said what it wants of them.
  const measures = (timing?.measures ?? []).filter(
    ({ name, ms }) => ms > 0 && !printed.some((figure) => figure.name === name),
  )
  return { figures: [...printed, ...measures.map(ofMeasure)], unread }
}

/** How many benchmarks a program has printed so far. */
export function countFigures(transcript: Transcript): number {
  const texts = linesIn(transcript).map(({ text }) => text)
  return readPrinted(texts, { unnamed: '' }).figures.length
}

/** Finds a figure of a program's first run in a later one: by its name, or where a heading has changed by its place. */
export function findFigure({ name, key }: Figure, { figures }: Reading): Figure | undefined {
  return figures.find((each) => each.name === name) ?? figures.find((each) => each.key === key)
}

/** The lines as a terminal would leave them: without colours, and without what a carriage return wrote over. */
function linesIn(transcript: Transcript): Line[] {
  return [...transcript.linesOf('stdout'), { text: '', at: 0 }, ...transcript.linesOf('stderr')].map(
    ({ text, at }) => ({
      text:
        stripVTControlCharacters(text)
          .split('\r')
          .findLast((part) => part.trim()) ?? '',
      at,
    }),
  )
}

function ofMeasure({ name, ms, from, to }: TimingReport['measures'][number]): Figure {
  const costNs = ms * NS_PER_MS
  return { ...timeOf(name, costNs), kind: 'time', reports: [{ from, to }] }
}

/** A benchmark that such an output repeats, as Go's does with `-count`, gets the mean. */
function ofFormats(text: string): Figure[] {
  const timed = figuresIn(text).filter((figures) => figures.mean > 0 && figures.failure === undefined)
  return [
    ...groupBy(
      nameResults([timed], () => {}),
      ({ name }) => name,
    ),
  ].map(([name, all]) => {
    const meanOf = (pick: (figures: Figures) => number | undefined): number =>
      mean(all.flatMap((each) => pick(each) ?? []))
    const [{ units = [], better, allocated }] = all
    return {
      ...timeOf(
        name,
        meanOf((each) => each.mean),
      ),
      allocated: allocated === undefined ? undefined : meanOf((each) => each.allocated),
      units: [...units].map(([unit]) => ({
        name: unit,
        value: meanOf((each) => each.units?.get(unit)),
        better: better?.get(unit),
      })),
    }
  })
}

function timeOf(name: string, costNs: number): Figure {
  const text = formatTime(costNs)
  return { name, key: name, kind: 'time-per-op', unit: 'ns', costNs, precision: 0, text, reports: [] }
}
