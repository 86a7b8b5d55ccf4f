/** One thing to time. `run` does `units` units of work, and may return a remark for its row. */
export interface Case {
  name: string
  units: number
  run(): string | undefined | Promise<string | undefined>
  /** The highest ratio to the first case that is aimed for. */
  target?: number
}

const ROUNDS = 9

/** Times the cases in turn, round after round, and prints each one's median ratio to the first. */
export async function compareCases(title: string, cases: Case[]): Promise<void> {
  const times: number[][] = cases.map(() => [])
  const remarks: (string | undefined)[] = []
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, { run, units }] of cases.entries()) {
      const start = performance.now()
      remarks[i] = await run()
      times[i].push(((performance.now() - start) * 1e6) / units)
    }
  }
  console.log(`\n${title}`)
  for (const [i, { name, target }] of cases.entries()) {
    const ratio = quantile(
      times[i].map((time, round) => time / times[0][round]),
      0.5,
    )
    printRow(
      name,
      timeText(quantile(times[i], 0.5)),
      `${ratio.toFixed(2)}x`,
      against(ratio, target),
      remarks[i],
    )
  }
}

export function against(value: number, target: number | undefined): string {
  return target === undefined ? '' : `${value <= target ? 'within' : 'OVER'} ${target}`
}

export function printRow(name: string, value: string, ratio = '', verdict = '', remark = ''): void {
  console.log(
    `  ${name.padEnd(40)}${value.padStart(16)}${ratio.padStart(9)}  ${verdict.padEnd(12)}${remark}`.trimEnd(),
  )
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]
}

function timeText(nanoseconds: number): string {
  return nanoseconds < 1e6 ? `${nanoseconds.toFixed(1)} ns` : `${(nanoseconds / 1e6).toFixed(1)} ms`
}
