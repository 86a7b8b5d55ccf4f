import { expect } from 'vitest'

const sum = (values) => values.reduce((a, b) => a + b, 0)

/**
 * What a recording should say, from a list of its iterations. Times are whole milliseconds.
 * A stretch runs from a test's start or a reset to the next reset or the test's end.
 */
export class Model {
  /** The iterations that were emitted, each with its stretch. */
  stored = []
  failed = false
  overlaps = 0
  deadThreads = 0
  #pending = []
  #stretch = undefined
  #noted = undefined
  #due = 0
  #droppedEnd = -Infinity
  #keptOverlaps = 0
  #unfinished = 0
  #lost = false
  #underWay = false

  /** `emits` is `each`, `end`, `after` the interval, or on its `grid`. */
  constructor(emits, interval) {
    Object.assign(this, { emits, interval })
  }

  begin(time) {
    if (this.#stretch === undefined) this.#due = time + this.interval
    this.#stretch ??= { opened: time, start: time }
    this.#noted = this.#stretch
    this.#underWay = true
  }

  add(began, ended, counts) {
    // The time of dropped iterations is left out, even where a call that counts was under way in it.
    const from = Math.max(began, this.#droppedEnd)
    this.begin(from)
    this.#stretch.start = Math.min(this.#stretch.start, from)
    this.#pending.push({ ...counts, began, ended, stretch: this.#stretch })
    if (this.emits === 'end' || (this.emits !== 'each' && ended < this.#due)) return
    this.#emit()
    if (this.emits === 'after') this.#due = ended + this.interval
    while (this.#due <= ended) this.#due += this.interval
  }

  reset() {
    if (this.stored.some(({ stretch }) => stretch === this.#stretch)) this.#keptOverlaps = this.overlaps
    this.overlaps = this.#keptOverlaps
    this.#droppedEnd = this.#pending.at(-1)?.ended ?? this.#droppedEnd
    this.#pending = []
    this.#stretch = undefined
  }

  /** Whether `endTest` has something to report. */
  endTest(openCalls) {
    const lost = openCalls + this.overlaps + this.deadThreads > 0
    this.#emit()
    this.#unfinished += openCalls
    this.#lost ||= lost
    this.#stretch = undefined
    this.#noted = undefined
    this.#underWay = false
    this.overlaps = this.#keptOverlaps = this.deadThreads = 0
    return lost
  }

  /** Of the first so many iterations. */
  summary(iterations = this.stored.length) {
    const rows = this.stored.slice(0, iterations)
    const busy = new Set()
    for (const { stretch, ended } of rows) {
      // Until a later note, the file does not know of a call that began before its stretch was opened.
      for (let ms = stretch === this.#noted ? stretch.opened : stretch.start; ms < ended; ms++) busy.add(ms)
    }
    const [operations, size, errors] = ['ops', 'size', 'errors'].map((key) =>
      sum(rows.map((row) => row[key])),
    )
    const rate = (count) => (busy.size === 0 ? null : expect.closeTo((1000 * count) / busy.size, 6))
    return {
      iterations,
      operations,
      size,
      errors,
      duration: 1e6 * sum(rows.map(({ began, ended }) => ended - began)),
      wallTime: 1e6 * busy.size,
      throughput: {
        iterations: rate(iterations),
        operations: rate(operations),
        size: rate(size),
        errors: rate(errors),
      },
      failed: this.failed,
      incomplete: this.#lost || this.#underWay,
      unfinished: this.#unfinished,
    }
  }

  #emit() {
    this.stored.push(...this.#pending.splice(0))
  }
}
