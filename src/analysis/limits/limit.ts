// One absolute limit, read from text such as "p99<50ms".
import { quantityOf } from '../metric-values.js'
import { type GateMetric, MEAN, metricNamed } from '../metrics.js'
import { RESOURCES } from '../resources.js'
import { type Dimension, SCALES } from './scales.js'

export type LimitMetric = GateMetric | { name: string; kind: 'errors' }

export interface Limit {
  /** As it was given, without spaces. */
  text: string
  metric: LimitMetric
  operator: '<' | '<=' | '>' | '>='
  /** In the smallest unit of its dimension. */
  bound: number
  dimension: Dimension
}

const NAMES = ['mean', 'median', 'min', 'max', 'time-per-op', 'throughput', 'errors', ...RESOURCES]

export const METRIC_CHOICE = `a percentile such as p99, or one of ${NAMES.join(', ')}`

const EXTREMES: Map<string, number> = new Map(Object.entries({ min: 0, max: 100 }))

/** Go's names for the mean, with the unit that each implies. */
const GO_MEANS: Map<string, string> = new Map(Object.entries({ 'ns/op': 'ns', 'sec/op': 's' }))

/** The number and the unit that advice uses. */
const EXAMPLES: Record<Dimension, [amount: string, unit: string]> = {
  time: ['50', 'ms'],
  bytes: ['300', 'MB'],
  rate: ['500', '/s'],
  'byte-rate': ['100', 'MB/s'],
  count: ['5', ''],
  share: ['1', '%'],
}

/**
 * Reads one limit.
 * @throws RangeError with a text that works.
 */
export function parseLimit(given: string): Limit {
  const text = given.trim().replaceAll('≤', '<=').replaceAll('≥', '>=')
  const [, name, sign, rest] = /^([^<>=\s]+)\s*([<>=]*)\s*([^<>=]*)$/.exec(text) ?? []
  if (name === undefined)
    throw new RangeError("Give one metric and its bound for each limit, as in 'p99<50ms' or 'errors<1%'.")
  if (/^[\d.]/.test(name)) throw new RangeError("Begin with the metric, as in 'p99<50ms'.")
  const metric = metricOf(name)
  if (metric.kind === 'unit' && sign === '' && !name.includes('/'))
    throw new RangeError("Give a metric and its bound, in quotes, as in 'p99<50ms'.")
  const dimensions = dimensionsOf(metric)
  const [amount, unit] = amountOf(rest, dimensions[0])
  const operator = operatorFor(metric, sign)
  const written = (figure: string): string => `'${name}${operator}${figure}'`
  const [usual, usualUnit] = EXAMPLES[dimensions[0]]
  if (sign === '' && rest === '')
    throw new RangeError(
      `Give a bound too, and quote the limit, since a shell takes < and > for itself: ${written(usual + usualUnit)}.`,
    )
  if (amount === undefined)
    throw new RangeError(`Give a number such as 1500 or 1.5 for the bound: ${written(usual + usualUnit)}.`)
  const fitting = unitFor(metric, unit, Number(amount))
  if (fitting === undefined && metric.kind === 'unit' && name !== 'B/op')
    throw unknownMetric(name, sign + rest)
  if (fitting === undefined || (fitting.spelling !== unit && unit !== ''))
    throw new RangeError(`${unitsOf(metric)}: ${written(amount + (fitting?.spelling ?? usualUnit))}.`)
  const { dimension, size } = fitting
  // The product of two decimals may be off in its last bit.
  const bound = Number((Number(amount) * size).toPrecision(15))
  const isFraction = metric.kind === 'errors' && dimension === 'count' && !Number.isInteger(bound)
  if (bound === 0 && operator === '<' && metric.kind !== 'unit')
    throw new RangeError(`To allow none, write '${name}<=0'.`)
  if (isFraction) {
    const percent = bound < 1 ? Number((100 * bound).toPrecision(15)) : bound
    throw new RangeError(`Give a whole number of errors, or a percentage: ${written(`${percent}%`)}.`)
  }
  if (operator !== sign)
    throw new RangeError(
      `A limit on ${name} is ${operator.startsWith('<') ? 'a ceiling' : 'a floor'}: ${written(amount + unit)}.`,
    )
  return { text: text.replace(/\s+/g, ''), metric, operator, bound, dimension }
}

export function holds({ operator, bound }: Limit, value: number): boolean {
  if (value === bound) return operator.endsWith('=')
  return operator.startsWith('<') ? value < bound : value > bound
}

/** What two limits share where they are on the same metric, as `median` and `p50` are. */
export function subjectOf({ metric }: Limit): string {
  if (metric.kind === 'percentile') return `p${metric.percent}`
  return metric.kind === 'unit' ? metric.name : metric.kind
}

function metricOf(name: string): LimitMetric {
  if (name === 'errors') return { name, kind: 'errors' }
  if (GO_MEANS.has(name)) return { ...MEAN, name }
  const percent = EXTREMES.get(name)
  return percent === undefined
    ? metricNamed(name)
    : { name, kind: 'percentile', percent, higherIsBetter: false }
}

/** What a metric's bound may measure, the usual one first. */
function dimensionsOf(metric: LimitMetric): Dimension[] {
  if (metric.kind === 'errors') return ['share', 'count']
  return metric.kind === 'throughput' ? ['rate', 'byte-rate'] : [quantityOf(metric)]
}

/** The number that begins a bound, and its unit. A comma stands between thousands, but "1,500ms" may mean 1.5. */
function amountOf(text: string, dimension: Dimension): [amount: string | undefined, unit: string] {
  const number = /^([1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)([^\d,.]*)$/
  const [, digits, unit = ''] = number.exec(text) ?? []
  const amount = dimension === 'time' || dimension === 'bytes' ? digits : digits?.replaceAll(',', '')
  return [Number.isFinite(Number(amount)) ? amount : undefined, unit.replace(/\s+/g, '')]
}

/** The operator that makes sense for a metric: `sign` itself where it does. Another tool's unit may go either way. */
function operatorFor(metric: LimitMetric, sign: string): Limit['operator'] {
  const isFloor =
    metric.kind === 'unit' && /[<>]/.test(sign)
      ? sign.includes('>')
      : metric.kind !== 'errors' && metric.higherIsBetter
  return `${isFloor ? '>' : '<'}${sign.includes('=') ? '=' : ''}`
}

/** The unit of a metric that was meant, in its right `spelling`. Zero needs none, nor a name that implies one. */
function unitFor(
  metric: LimitMetric,
  unit: string,
  amount: number,
): { dimension: Dimension; size: number; spelling: string } | undefined {
  const dimensions = dimensionsOf(metric)
  const all = dimensions.flatMap((dimension) =>
    [...SCALES[dimension]].map(([spelling, size]) => ({ dimension, size, spelling })),
  )
  const meant = unit || (GO_MEANS.get(metric.name) ?? (metric.name === 'B/op' ? 'B' : ''))
  return (
    all.find(({ spelling }) => spelling === meant) ??
    all.find(({ spelling }) => spelling.toLowerCase() === meant.toLowerCase()) ??
    (amount === 0 && unit === '' ? all[0] : undefined)
  )
}

function unitsOf(metric: LimitMetric): string {
  const [dimension] = dimensionsOf(metric)
  const choices: Record<Dimension, string> = {
    time: 'a time in ns, us, ms, s or min',
    bytes: 'a size in B, kB, MB, GB, KiB, MiB or GiB',
    rate: 'a rate in /s, k/s, /min or MB/s',
    'byte-rate': 'a rate in MB/s',
    count: 'a number, which may end in k, M or G',
    share: 'a percentage or a count',
  }
  return `Give ${choices[dimension]} for ${metric.name}`
}

/** The error for a name that is not perfrec's, and whose `rest` does not fit another tool's unit either. */
function unknownMetric(name: string, rest: string): RangeError {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '')
  const meant = /^P[\d.]+$/.test(name)
    ? name.toLowerCase()
    : NAMES.find((each) => plain(each) === plain(name))
  return new RangeError(
    meant === undefined
      ? `Limit ${METRIC_CHOICE}, as in 'p99<50ms'. Another tool's unit takes a plain number, as in 'allocs/op<=5'.`
      : `The metric is ${meant}: '${meant}${rest}'.`,
  )
}
