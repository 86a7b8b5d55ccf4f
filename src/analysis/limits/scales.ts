// The units in which a limit's bound can be written.
import { NS_PER_MS } from '../../runtime/duration.js'

/** What a bound measures. A `share` is in percent, and a `byte-rate` is bytes a second. */
export type Dimension = 'time' | 'bytes' | 'rate' | 'byte-rate' | 'count' | 'share'

/** The size of each unit in nanoseconds, bytes, counts a second or percent. */
type Scale = Map<string, number>

const SECOND = 1000 * NS_PER_MS

// biome-ignore format: a table
const TIME: Scale = new Map([
  ['ns', 1], ['µs', 1e3], ['μs', 1e3], ['us', 1e3], ['ms', NS_PER_MS], ['s', SECOND], ['sec', SECOND],
  ['min', 60 * SECOND], ['h', 3600 * SECOND], ['d', 86_400 * SECOND],
])
// biome-ignore format: a table
const BYTES: Scale = new Map([
  ['B', 1], ['kB', 1e3], ['MB', 1e6], ['GB', 1e9], ['TB', 1e12],
  ['KiB', 2 ** 10], ['MiB', 2 ** 20], ['GiB', 2 ** 30], ['TiB', 2 ** 40],
])
const COUNT: Scale = new Map(Object.entries({ '': 1, k: 1e3, M: 1e6, G: 1e9, T: 1e12 }))

/** Counts with what they count, as in the "1.2k ops" of a summary. */
const COUNTED: Scale = new Map(
  [...COUNT].flatMap(([prefix, size]) => ['', 'ops', 'req'].map((noun) => [prefix + noun, size] as const)),
)

export const SCALES: Record<Dimension, Scale> = {
  time: TIME,
  bytes: BYTES,
  rate: perTime(COUNTED),
  'byte-rate': perTime(BYTES),
  count: COUNT,
  share: new Map([['%', 1]]),
}

function perTime(amounts: Scale): Scale {
  return new Map(
    [...amounts].flatMap(([amount, size]) =>
      [...TIME].map(([time, ns]) => [`${amount}/${time}`, (size * SECOND) / ns] as const),
    ),
  )
}
