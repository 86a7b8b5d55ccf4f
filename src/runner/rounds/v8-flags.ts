// What lockstep changes in V8. docs/methods.md says what each change does to a task's cost.
import { randomInt } from 'node:crypto'

const MOST_BALLAST = 20_000

export interface Engine {
  flags: string[]
  /** How many objects the process keeps alive from its start. */
  ballast: number
}

export const PLAIN_ENGINE: Engine = { flags: [], ballast: 0 }

/**
 * The settings for one pair. What is a matter of chance is shared by its two processes, so that it cancels,
 * and drawn anew for each pair, so that a harmless edit cannot meet the same bad luck in all of them.
 */
export function drawEngine(): Engine {
  return {
    flags: [
      // The collector's helper threads would wait for another core, or spill into the other side's turn.
      '--single-threaded-gc',
      `--hash-seed=${randomInt(1, 2 ** 30)}`,
    ],
    ballast: randomInt(MOST_BALLAST),
  }
}
