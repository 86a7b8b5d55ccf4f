import type { Arm, Unit } from '../arms.js'
import type { Sharing } from '../schedule.js'
import { ScriptFailure } from '../script-failure.js'
import type { Part, Rounds, Stored } from './kind.js'

/**
 * The rounds of a unit that is a team of its own, and by default has the machine to itself. `round` runs and stores the
 * one of this number, from 1.
 */
export function loneRounds<Own extends Arm>(
  round: (number: number, core: number | undefined) => Promise<Stored[]>,
  sharing: Sharing = 'nothing',
): Rounds<Own> {
  let number = 0
  async function run([unit]: Unit<Own>[], core?: number): Promise<Map<Unit<Own>, Part>> {
    const start = performance.now()
    try {
      return new Map([[unit, { stored: await round(++number, core), ms: performance.now() - start }]])
    } catch (error) {
      if (error instanceof ScriptFailure) return new Map([[unit, { error }]])
      throw error
    }
  }
  return { next: (_, { pairs }) => ({ key: 'round', sharing, needed: pairs, run }) }
}
