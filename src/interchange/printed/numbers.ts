// Numbers as programs print them, with any separator of thousands and either decimal mark.

const GROUPED = String.raw`[1-9]\d{0,2}(?:(?:,\d{2})*,\d{3}(?:,\d{3})*|(?:[.'’_ \u00a0\u2009\u202f]\d{3})+)(?!\d)`

export const NUMBER: string = String.raw`(?:(?:${GROUPED}|\d+)(?:[.,]\d+)?|\.\d+)(?:[eE][+-]?\d+)?`

export type DecimalMark = '.' | ','

export interface PrintedNumber {
  value: number
  /** What its last digit counts. */
  step: number
}

/** The decimal mark that a number shows its writer to use. There is none for `12`, `1,234` or `1.234`. */
export function markShownBy(text: string): DecimalMark | undefined {
  const marks = text.match(/[.,]/g) as DecimalMark[] | null
  if (marks === null || /^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return undefined
  const last = marks[marks.length - 1]
  return marks.length > 1 && marks[0] === last ? (last === '.' ? ',' : '.') : last
}

/** Reads a number. `usual` is the decimal mark of the text around it; without one, `1,234` has no value. */
export function parseNumber(text: string, usual: DecimalMark | undefined): PrintedNumber | undefined {
  const mark = markShownBy(text) ?? (/[.,]/.test(text) ? usual : '.')
  if (mark === undefined) return undefined
  const [digits, exponent = '0'] = text.split(/e/i)
  const [whole, fraction = ''] = digits.split(mark).map((part) => part.replace(/\D/g, ''))
  return {
    value: Number(`${whole || 0}.${fraction || 0}e${exponent}`),
    step: 10 ** (Number(exponent) - fraction.length),
  }
}
