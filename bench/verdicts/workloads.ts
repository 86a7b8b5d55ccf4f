/** One unit of real work. A task does `units` of them, and is slowed by doing more. */
export interface Workload {
  units: number
  unit(i: number): unknown
  async?: boolean
}

let seed = 1
function random(): number {
  seed = (seed * 48271) % 2147483647
  return seed / 2147483647
}

const record = JSON.stringify({
  id: 7,
  name: 'order',
  tags: ['a', 'b', 'c'],
  price: 12.5,
  address: { city: 'Oslo', zip: '0150' },
})
const numbers = Array.from({ length: 24 }, random)
const line =
  '127.0.0.1 - - [10/Oct/2026:13:55:36 +0000] "GET /items/42?full=1 HTTP/1.1" 200 2326 "-" "curl/8.5"'
const LOG_LINE = /^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) ([^ ]+) [^"]+" (\d+) (\d+)/
const retained: unknown[] = new Array(5000).fill(null)
let slot = 0
let hash = 1

export const WORKLOADS: Record<string, Workload> = {
  parsing: { units: 100, unit: () => JSON.parse(record) },
  sorting: { units: 100, unit: () => numbers.toSorted((a, b) => a - b) },
  allocation: {
    units: 100,
    unit(i: number): void {
      slot = (slot + 1) % retained.length
      retained[slot] = Array.from({ length: 6 }, (_, j) => ({ i, j, label: `n${j}` }))
    },
  },
  regex: { units: 100, unit: () => LOG_LINE.exec(line) },
  async: { units: 100, async: true, unit: (i) => Promise.all([Promise.resolve(i), Promise.resolve(line)]) },
  // About a nanosecond a unit, so the whole task is shorter than one reading of the clock pair.
  'faster than the clock': {
    units: 100,
    unit(i: number): number {
      hash = Math.imul(hash, 31) ^ i
      return hash
    },
  },
}
