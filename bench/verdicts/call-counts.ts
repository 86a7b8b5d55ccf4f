import { Session } from 'node:inspector/promises'

/** How often a workload's unit calls each function, by the offset at which that ends. It must not be loaded yet. */
export async function callCounts(url: string): Promise<[end: number, calls: number][]> {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', { callCount: true })
  const { unit }: { unit(i: number): unknown } = await import(url)
  await unit(0)
  await session.post('Profiler.takePreciseCoverage')
  await unit(0)
  const { result } = await session.post('Profiler.takePreciseCoverage')
  return result
    .flatMap((script) => (script.url === url ? script.functions : []))
    .filter(({ functionName, ranges: [{ count }] }) => functionName !== 'unit' && count > 0)
    .map(({ ranges: [{ endOffset, count }] }) => [endOffset, count])
}
