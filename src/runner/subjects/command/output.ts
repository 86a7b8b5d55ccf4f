// What a command prints beside being timed: a result, which both sides should share, or figures of its own.
import { createHash } from 'node:crypto'
import { excerpt } from '../../../interchange/figures.js'
import type { PrintedNote, ResultNote } from '../../../points/notes.js'
import type { Transcript } from '../../../runtime/transcript.js'
import { type CommandArm, contrastOf, type Unit } from '../../arms.js'
import type { Command } from '../../programs.js'
import { readFigures } from '../reported/figures.js'

/** Reading more characters than this would show in a command's time. */
const LONGEST = 2 ** 20

type Source = Pick<Command, 'path' | 'side'>

export function printedBy(transcript: Transcript, command: Source): Command['printed'] {
  if (transcript.length > LONGEST) return undefined
  const [{ digest }, { figures }] = outputNotes(transcript, command)
  return { digest, hasFigures: figures.length > 0 }
}

/** Whether the timed runs of a command's sides have to be read: their first runs printed figures, or differed. */
export function isWorthReading(unit: Unit<CommandArm>): boolean {
  const [base, head] = contrastOf(unit)?.map(({ program }) => program.printed) ?? []
  if (base === undefined || head === undefined) return false
  return base.digest !== head.digest || head.hasFigures
}

export function outputNotes(transcript: Transcript, command: Source): [ResultNote, PrintedNote] {
  const text = transcript.textOf('stdout').replaceAll(command.side.tree.root, '.')
  const { figures } = readFigures(transcript, command)
  return [
    { kind: 'result', digest: createHash('sha256').update(text).digest('base64url'), excerpt: excerpt(text) },
    { kind: 'printed', figures: figures.map(({ name, costNs }) => ({ name, ns: costNs })) },
  ]
}
