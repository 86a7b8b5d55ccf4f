import type { GateOptions } from '../analysis/verdicts/gate.js'
import { OPTIONAL_FAILURES } from '../analysis/verdicts/verdict.js'
import { parseIsoDate } from '../interchange/dates.js'
import { type Command, InvalidArgumentError, Option } from './commander.js'

export function formatOption(choices: readonly string[]): Option {
  return new Option('-f, --format <format>', 'what to print').choices(choices).default(choices[0])
}

export function dialectOption(): Option {
  const help = 'how the file stores doubles, where that is detected wrongly'
  return new Option('--dialect <dialect>', help).choices(['server', 'go'])
}

export function strictOption(): Option {
  return new Option('--strict', 'refuse a file that is damaged or cut short')
}

export function metricOption(more: string = ''): Option {
  const help =
    'what is judged: mean (default), a percentile such as p99, throughput, time-per-op, allocated (bytes a call), ' +
    `or another tool's unit such as allocs/op; ${more}repeatable`
  return new Option('-m, --metric <metric>', help).argParser(repeated)
}

export function orderOption(): Option {
  const help = 'how to order runs (default: by commit where git knows them all, and else by time)'
  return new Option('--order <order>', help).choices(['commit', 'time', 'given'])
}

/** Collects a flag that can be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

export function parseTime(text: string): number {
  const time = /^\d{11,}$/.test(text) ? Number(text) : parseIsoDate(text)
  if (time !== undefined) return time
  throw new InvalidArgumentError('Give a time such as 2026-01-31T12:00:00Z, or milliseconds since 1970.')
}

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 }

/** Milliseconds. A bare number is seconds. */
export function parseDuration(text: string): number {
  const [, amount, unit = 's'] = /^(\d+\.?\d*|\.\d+) ?(ms|s|m|min|h)?$/.exec(text) ?? []
  if (Number(amount) > 0) return Number(amount) * UNIT_MS[unit]
  throw new InvalidArgumentError('Give a time above zero, such as 500ms, 30s or 5m.')
}

export function parseCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Give a whole number, 1 or more.')
}

export interface GateFlags extends Pick<GateOptions, 'metric' | 'failOn' | 'reportOnly'> {
  threshold?: Pick<GateOptions, 'threshold' | 'thresholds'>
}

export function gateOptions({ threshold, metric, failOn, reportOnly }: GateFlags): GateOptions {
  return { ...threshold, metric, failOn, reportOnly }
}

/** Adds the flags that say what counts as a regression. */
export function withGateOptions(command: Command): Command {
  const help = 'the change in percent that counts (default: 2); NAME=PERCENT for one benchmark; repeatable'
  return command
    .option('-t, --threshold <percent>', help, parseThreshold)
    .addOption(metricOption('METRIC=PERCENT gives it a threshold; '))
    .option('--fail-on <list>', `also fail on these: ${OPTIONAL_FAILURES.join(', ')}`, parseFailOn)
    .option(
      '--report-only <pattern>',
      'benchmarks that keep their verdict and never fail; * is any text; repeatable',
      repeated,
    )
    .option('-c, --config <file>', 'a JSON file of settings (default: perfrec.config.json)')
}

function parseFailOn(text: string, earlier: GateFlags['failOn'] = []): GateFlags['failOn'] {
  const words = text.split(/[\s,]+/).filter((word) => !['', 'slower', 'failed'].includes(word))
  const verdicts = words.flatMap((word) => OPTIONAL_FAILURES.filter((verdict) => verdict === word))
  if (verdicts.length === words.length) return [...earlier, ...verdicts]
  throw new InvalidArgumentError(`Give any of ${OPTIONAL_FAILURES.join(', ')}, with commas between them.`)
}

function parseThreshold(text: string, earlier: GateFlags['threshold']): GateFlags['threshold'] {
  const parts = /^(?:(.+)=)?(\d+\.?\d*|\.\d+)%?$/s.exec(text)
  if (parts === null)
    throw new InvalidArgumentError('Give a percentage such as 5, or NAME=5 for one benchmark.')
  const [, name, percent] = parts
  if (name === undefined) return { ...earlier, threshold: Number(percent) }
  return { ...earlier, thresholds: { ...earlier?.thresholds, [name]: Number(percent) } }
}

export const FORMATS = ['table', 'json', 'markdown'] as const
export const VERDICT_FORMATS = [...FORMATS, 'junit'] as const
export type Format = (typeof VERDICT_FORMATS)[number]
