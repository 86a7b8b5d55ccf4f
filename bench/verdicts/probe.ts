// Answers one question about a bundled workload, in a process of its own, as JSON.

import { pathToFileURL } from 'node:url'
import { median } from '../../src/statistics/descriptive.js'
import { callCounts } from './call-counts.js'

const [question, file, share] = process.argv.slice(2)
const url = pathToFileURL(file).href

interface Library {
  unit(i: number): unknown
  setRounds(rounds: number): void
}

/** The offsets at which those functions end that a unit calls from one to eight times. */
async function functions(): Promise<number[]> {
  return (await callCounts(url)).filter(([, calls]) => calls <= 8).map(([end]) => end)
}

/** The rounds of added work that make a unit take `share` longer. They are switched on and off in one process. */
async function rounds(): Promise<number> {
  const { unit, setRounds }: Library = await import(url)
  const timeAt = async (count: number): Promise<number> => {
    setRounds(count)
    const start = performance.now()
    for (let i = 0; i < 20; i++) {
      const result = unit(i)
      if (result instanceof Promise) await result
    }
    return performance.now() - start
  }
  let count = 100
  for (let step = 0; step < 8; step++) {
    const ratios: number[] = []
    for (const end = performance.now() + 250; performance.now() < end; )
      ratios.push((await timeAt(count)) / (await timeAt(0)))
    count = Math.ceil(count * Math.min(5, Number(share) / Math.max(1e-3, median(ratios) - 1)))
  }
  return count
}

console.log(JSON.stringify(await (question === 'functions' ? functions() : rounds())))
