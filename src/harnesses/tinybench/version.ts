import { Bench } from 'tinybench'

let checked = false

/**
 * Throws where tinybench is too old for the drop-in Bench to record. It is told by what it does, since a
 * bundled copy has no package.json: an old one counts a call's duration against the bench's time, and not
 * the cost of the batch that the call stands for.
 */
export function requireRecentTinybench(): void {
  if (checked) return
  let calls = 0
  const bench = new Bench({ time: 1, iterations: 1, warmup: false })
  const task = (): object => {
    calls++
    return { overriddenDuration: 0.1, overriddenIterationCost: 1 }
  }
  bench.add('', task, { async: false }).runSync?.()
  if (calls !== 1) {
    throw new Error(
      'recording with perfrec/tinybench needs tinybench 6.2 or later: update it, as with "npm install --save-dev tinybench@^6.2", or measure this script with "perfrec run", which takes any version',
    )
  }
  checked = true
}
