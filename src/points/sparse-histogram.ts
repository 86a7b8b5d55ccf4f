const PAGE_BITS = 8
const PAGE_MASK = (1 << PAGE_BITS) - 1

/**
 * Counts in HdrHistogram's buckets, from a resolution of 1 and with no upper bound. Recording, listing and
 * clearing cost in step with the buckets in use. hdr-histogram-js walks its whole range for the last two,
 * which at 5 digits and 20 minutes is three million buckets a point.
 */
export class SparseHistogram {
  /** Significant decimal digits. */
  readonly digits: number
  count = 0
  /** Values below 2^this have a bucket each. */
  private readonly magnitude: number
  private readonly exactBelow: number
  private readonly pages: (Float64Array | undefined)[] = []
  private readonly used: number[] = []

  constructor(digits: number) {
    this.digits = digits
    this.magnitude = magnitudeOf(digits)
    this.exactBelow = 2 ** this.magnitude
  }

  /** Counts a whole number that is not negative. */
  record(value: number, count = 1): void {
    this.addAt(value < this.exactBelow ? value | 0 : this.indexOf(value), count)
  }

  /** Adds a histogram of the same digits. */
  add(other: SparseHistogram): void {
    for (const index of other.used) this.addAt(index, other.countAt(index))
  }

  /** The buckets in use, ascending. */
  indices(): Int32Array {
    return Int32Array.from(this.used).sort()
  }

  buckets(): Bucket[] {
    return Array.from(this.indices(), (index) => bucketAt(index, this.magnitude, this.countAt(index)))
  }

  countAt(index: number): number {
    return this.pages[index >> PAGE_BITS]?.[index & PAGE_MASK] ?? 0
  }

  /** The lowest value that falls into the same bucket. */
  lowestEquivalent(value: number): number {
    return bucketAt(this.indexOf(value), this.magnitude, 0).low
  }

  clear(): void {
    const { used, pages } = this
    for (let index = used.pop(); index !== undefined; index = used.pop()) {
      ;(pages[index >> PAGE_BITS] as Float64Array)[index & PAGE_MASK] = 0
    }
    this.count = 0
  }

  private indexOf(value: number): number {
    const bits = value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32)
    const shift = Math.max(0, bits - this.magnitude)
    const top = value < 2 ** 32 ? value >>> shift : Math.floor(value / 2 ** shift)
    return (shift << (this.magnitude - 1)) + top
  }

  private addAt(index: number, count: number): void {
    const page = this.pages[index >> PAGE_BITS] ?? this.addPage(index >> PAGE_BITS)
    const before = page[index & PAGE_MASK]
    if (before === 0) this.used.push(index)
    page[index & PAGE_MASK] = before + count
    this.count += count
  }

  private addPage(number: number): Float64Array {
    while (this.pages.length <= number) this.pages.push(undefined)
    const page = new Float64Array(1 << PAGE_BITS)
    this.pages[number] = page
    return page
  }
}

/** The bits that tell values apart to so many decimal digits. */
export function magnitudeOf(digits: number): number {
  return Math.ceil(Math.log2(2 * 10 ** digits))
}

/** The values from `low` to `high` that a histogram does not tell apart, and how many it has counted. */
export interface Bucket {
  low: number
  high: number
  count: number
}

/** The bucket at an index of HdrHistogram's counts, for a histogram that resolves from `lowest`. */
export function bucketAt(index: number, magnitude: number, count: number, lowest = 1): Bucket {
  const half = 1 << (magnitude - 1)
  const shift = Math.max(0, Math.floor(index / half) - 1)
  const width = 2 ** (shift + Math.floor(Math.log2(lowest)))
  const low = (index - shift * half) * width
  return { low, high: low + width - 1, count }
}

/** The value that stands for a bucket in a sum. */
export function middleOf({ low, high }: Bucket): number {
  return low + Math.floor((high - low + 1) / 2)
}
