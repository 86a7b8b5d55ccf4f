// What the words beside a figure say of it: a benchmark's name, or only which statistic it is.

/** What a figure stands for, the most telling first. An `aside`, such as a margin, is never a benchmark's figure. */
export const STATISTICS = ['mean', 'median', 'plain', 'total', 'least', 'tail', 'aside'] as const

export type Statistic = (typeof STATISTICS)[number]

const WORDS: [Statistic, RegExp][] = [
  [
    'aside',
    /^(sd|std|stde?dev|stdev|dev(iation)?|variance|σ|margin|moe|rme|sem|tolerance|ci|range|user|sys(tem)?)$/,
  ],
  ['tail', /^(max(imum)?|worst|slowest|p(?!50$)(\d\d?(\.\d+)?|999\d?|995|100)|percentile|[\d.]+th)$/],
  ['least', /^(min(imum)?|best|fastest)$/],
  ['mean', /^(mean|avg|average|each)$/],
  ['median', /^(med(ian)?|p50)$/],
  ['total', /^(total|overall|done|finished|completed|real)$/],
  [
    'plain',
    /^(ok|at|in|is|was|per|op|ops|iter|iteration|call|run|time|timing|took|taken|elapsed|duration|latency|execution|throughput|rate|speed|results?|values?)$/,
  ],
]

/** The statistic that some words name. It gives nothing where any of them is a name. */
export function statisticOf(text: string): Statistic | undefined {
  const words = text.toLowerCase().match(/p\d+(?:\.\d+)?|[\p{L}\d]+/gu) ?? []
  const named = words.map((word) => WORDS.findIndex(([, pattern]) => pattern.test(word)))
  return named.includes(-1) ? undefined : WORDS[Math.min(WORDS.length - 1, ...named)][0]
}

/** Whether some words lead up to a setting or a remark, as "running for" and "faster by" do. */
export function leadsToRemark(text: string): boolean {
  return /\s(for|every|than|by|within|to|of|after|under|over) $/i.test(` ${text}`)
}

/** Whether some words speak of a time or a speed. */
export function speaksOfTime(text: string): boolean {
  return /\b(time|took|elapsed|duration|latency|throughput|rate|speed|score)\b/i.test(text)
}

/** A name without what decorates it or changes from run to run: bullets, a place in a ranking, the time of day. */
export function cleanLabel(text: string): string {
  return text
    .replace(
      /\[?(\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d(\.\d+)?Z?\]?|\s[+±-][\d.,]+ ?%|\s[\d.]+ ?%(?=\s\s)/g,
      ' ',
    )
    .replace(/^(?:[^\p{L}\d([{<$@_/.]|\.(?!\p{L})|#?\d+[.)] )+/u, '')
    .replace(/(?:[^\p{L}\d)\]}>%+]|\s[-=]*>|\s(?:x|in|took|takes|at)\b)+$/u, '')
    .replace(/^\{|"|['`](?=\s|$|[,:])|(?<=^|\s)['`]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
}
