export type DecimalMark = 'point' | 'comma'

const SPECIAL: Record<string, number | undefined> = { nan: NaN, infinity: Infinity, inf: Infinity }
const FORMS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,'’\s]\d{3})+)(?:\.(\d*))?(e[+-]?\d+)?$/i,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
}

/** A number as read with one decimal mark: a bigint where it is written as an integer, and else a double. */
export function parseNumber(text: string, mark: DecimalMark): number | bigint | undefined {
  const negative = /^[-−]/.test(text)
  const unsigned = text.replace(/^[-−+]/, '')
  const parts = FORMS[mark].exec(unsigned)
  if (parts === null || !/\d/.test(parts[1] + (parts[2] ?? ''))) {
    const special = Object.hasOwn(SPECIAL, unsigned.toLowerCase())
      ? SPECIAL[unsigned.toLowerCase()]
      : undefined
    return special !== undefined && negative ? -special : special
  }
  const [, grouped, fraction, exponent] = parts
  const whole = (negative ? '-' : '') + (grouped.replace(/\D/g, '') || '0')
  return fraction === undefined && exponent === undefined
    ? BigInt(whole)
    : Number(`${whole}.${fraction || '0'}${exponent ?? ''}`)
}
