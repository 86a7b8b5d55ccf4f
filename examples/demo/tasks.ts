import { Bench } from 'tinybench'

const rows = Array.from({ length: 200 }, (_, i) => [i, i * 7919, i % 13, i ** 3])
const csv = `${rows.join('\n')}\n`
const json = JSON.stringify(rows)

/** One task that depends on the parser, and one that is the same on both sides. */
export async function benchmark(parse: (text: string) => number[][]): Promise<void> {
  const bench = new Bench().add('parse CSV', () => parse(csv)).add('parse JSON', () => JSON.parse(json))
  await bench.run()
  console.table(bench.table())
}
