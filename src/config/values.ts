// Reads the value of a setting from text, as it stands after a flag or in the config file. A setting that can be
// repeated is given its earlier value too. Each throws a `RangeError` that says what to give instead.
import { parseLimit } from '../analysis/limits/limit.js'
import type { GateOptions } from '../analysis/verdicts/gate.js'
import { OPTIONAL_FAILURES } from '../analysis/verdicts/verdict.js'

export type Thresholds = Pick<GateOptions, 'threshold' | 'thresholds'>

type FailOn = NonNullable<GateOptions['failOn']>

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 }

/** Collects a setting that can be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

/** Milliseconds. A bare number is seconds. */
export function parseDuration(text: string): number {
  const [, amount, unit = 's'] = /^(\d+\.?\d*|\.\d+) ?(ms|s|m|min|h)?$/.exec(text) ?? []
  if (Number(amount) > 0) return Number(amount) * UNIT_MS[unit]
  throw new RangeError('Give a time above zero, such as 500ms, 30s or 5m.')
}

export function parseCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text)
  throw new RangeError('Give a whole number, 1 or more.')
}

/** Requests a second. */
export function parseRate(text: string): number {
  const rate = Number(/^(\d+\.?\d*|\.\d+)(?:\/s)?$/.exec(text)?.[1])
  if (rate > 0 && rate < Infinity) return rate
  throw new RangeError('Give the requests a second, such as 200.')
}

export function parseFailOn(text: string, earlier: FailOn = []): FailOn {
  const words = text.split(/[\s,]+/).filter((word) => !['', 'slower', 'failed'].includes(word))
  const verdicts = words.flatMap((word) => OPTIONAL_FAILURES.filter((verdict) => verdict === word))
  if (verdicts.length === words.length) return [...earlier, ...verdicts]
  throw new RangeError(`Give any of ${OPTIONAL_FAILURES.join(', ')}, with commas between them.`)
}

export function parseThreshold(text: string, earlier?: Thresholds): Thresholds {
  const parts = /^(?:(.+)=)?(\d+\.?\d*|\.\d+)%?$/s.exec(text)
  if (parts === null) throw new RangeError('Give a percentage such as 5, or NAME=5 for one benchmark.')
  const [, name, percent] = parts
  if (name === undefined) return { ...earlier, threshold: Number(percent) }
  return { ...earlier, thresholds: { ...earlier?.thresholds, [name]: Number(percent) } }
}

export function parseLimits(text: string, earlier: string[] = []): string[] {
  return [...earlier, parseLimit(text).text]
}

export function parseCommand(text: string, earlier: string[] = []): string[] {
  if (text.trim() === '' || text.includes('\0')) throw new RangeError('Give a shell command.')
  return [...earlier, text]
}

export function parseServer(text: string, earlier?: string): string {
  if (earlier !== undefined) throw new RangeError('Give one server for a run.')
  return parseCommand(text)[0]
}

export function parseNodeOption(text: string, earlier: string[] = []): string[] {
  const [, flag, value] = /^(-[^\s=]+(?:=.*)?)(?:\s+(.+))?$/s.exec(text.trim()) ?? []
  if (flag === undefined) throw new RangeError('Give a flag of Node, such as --node-option=--no-opt.')
  // Node would take a value that stands alone for the script, after any flag that has none.
  if (value === undefined) return [...earlier, flag]
  return value.startsWith('-')
    ? parseNodeOption(value, [...earlier, flag])
    : [...earlier, ...(flag.startsWith('--') ? [`${flag}=${value}`] : [flag, value])]
}

export function parseShard(text: string): { index: number; count: number } {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? []
  if (index >= 1 && index <= count) return { index, count }
  throw new RangeError('Give a part such as 2/4, counted from 1.')
}
