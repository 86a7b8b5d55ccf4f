// Answers one question about a bundled workload, in a process of its own, as JSON.

import { pathToFileURL } from 'node:url'
import { callCounts } from '../verdicts/call-counts.js'
import { PIECE } from './kinds.js'

const [question, file, share, calls] = process.argv.slice(2)
const url = pathToFileURL(file).href

interface Library {
  unit(i: number): unknown
  setRate(rate: number): void
}

/**
 * The rate of planted work at which a unit takes `share` longer. It is scaled down from a rate that about
 * doubles the time, which a busy machine can measure too.
 */
async function rate(): Promise<number> {
  const { unit, setRate }: Library = await import(url)
  const timeAt = async (value: number): Promise<number> => {
    setRate(value)
    const start = performance.now()
    for (let i = 0; i < 4; i++) {
      const result = unit(i)
      if (result instanceof Promise) await result
    }
    return performance.now() - start
  }
  let [value, added] = [PIECE / Number(calls), 1]
  for (let step = 0; step < 7; step++) {
    value = Math.ceil(value / Math.max(0.1, added))
    const [on, off]: number[][] = [[], []]
    for (const end = performance.now() + 200; performance.now() < end || on.length < 40; ) {
      on.push(await timeAt(value))
      off.push(await timeAt(0))
    }
    added = lowerQuartile(on) / lowerQuartile(off) - 1
  }
  return Math.ceil((value * Number(share)) / added)
}

console.log(JSON.stringify(await (question === 'counts' ? callCounts(url) : rate())))

function lowerQuartile(values: number[]): number {
  return Float64Array.from(values).sort()[(values.length - 1) >> 2]
}
