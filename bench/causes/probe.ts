// Answers one question about a bundled workload, in a process of its own, as JSON.
import { Session } from 'node:inspector/promises'
import { pathToFileURL } from 'node:url'
import { median } from '../../src/statistics/descriptive.js'

const [question, file, share, calls] = process.argv.slice(2)
const url = pathToFileURL(file).href

interface Library {
  unit(i: number): unknown
  setRate(rate: number): void
}

/** How often a unit calls each function, by the offset at which that ends. */
async function counts(): Promise<[end: number, calls: number][]> {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', { callCount: true })
  const { unit }: Library = await import(url)
  await unit(0)
  await session.post('Profiler.takePreciseCoverage')
  await unit(0)
  const { result } = await session.post('Profiler.takePreciseCoverage')
  return result
    .flatMap((script) => (script.url === url ? script.functions : []))
    .filter(({ functionName, ranges: [{ count }] }) => functionName !== 'unit' && count > 0)
    .map(({ ranges: [{ endOffset, count }] }) => [endOffset, count])
}

/** The rate of planted work at which a unit takes `share` longer. It is switched on and off in one process. */
async function rate(): Promise<number> {
  const { unit, setRate }: Library = await import(url)
  const timeAt = async (value: number): Promise<number> => {
    setRate(value)
    const start = performance.now()
    for (let i = 0; i < 20; i++) {
      const result = unit(i)
      if (result instanceof Promise) await result
    }
    return performance.now() - start
  }
  let value = 0.2 / Number(calls)
  for (let step = 0; step < 11; step++) {
    const ratios: number[] = []
    for (const end = performance.now() + (step < 8 ? 120 : 400); performance.now() < end; )
      ratios.push((await timeAt(value)) / (await timeAt(0)))
    value *= Math.min(5, Number(share) / Math.max(1e-3, median(ratios) - 1))
  }
  return value
}

console.log(JSON.stringify(await (question === 'counts' ? counts() : rate())))
