import { inspect } from 'node:util'
import { messageOf } from '../../src/runtime/errors.js'

const MOST_KEPT = 20

/** What went wrong during a test, in bounded memory. */
export class Problems {
  private kept: unknown[] = []
  private count = 0

  /** Keeps something thrown, unless the same message is there already. */
  add(error: unknown): void {
    const room = this.kept.length < MOST_KEPT
    if (room && !this.kept.some((other) => messageOf(other) === messageOf(error))) this.kept.push(error)
    this.count++
  }

  /** Keeps a wrong call. An error costs microseconds, so none is made for a call that is only counted. */
  addMisuse(method: string, argument: unknown[], advice: string): void {
    if (this.count >= 10 * MOST_KEPT) this.count++
    else this.add(new RangeError(`${method}(${argument.map((value) => inspect(value))}): ${advice}`))
  }

  /** Runs `action` and keeps what it throws. False where it threw. */
  guard(action: () => void): boolean {
    try {
      action()
      return true
    } catch (error) {
      for (const inner of error instanceof AggregateError ? error.errors : [error]) this.add(inner)
      return false
    }
  }

  clear(): void {
    this.kept = []
    this.count = 0
  }

  /** Throws all problems as one AggregateError, and forgets them. */
  throwAll(): void {
    const { kept, count } = this
    if (count === 0) return
    this.clear()
    const lead = count === 1 ? '1 problem while recording' : `${count} problems while recording`
    throw new AggregateError(kept, `${lead}: ${kept.slice(0, 3).map(messageOf).join('; ')}`)
  }
}
