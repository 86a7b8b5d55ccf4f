// A tinybench script that records itself: only the import and `out` differ.
import { Bench } from 'perfrec/tinybench'

const order = { id: 7, lines: Array.from({ length: 20 }, (_, i) => ({ item: `item ${i}`, price: i * 1.5 })) }

const bench = new Bench({ out: process.env.PERFREC_OUT ?? 'runs/examples', time: 200, warmupTime: 50 })
bench
  .add('structuredClone', () => structuredClone(order))
  .add('JSON round trip', () => JSON.parse(JSON.stringify(order)))
  .add('shallow copy', () => ({ ...order }))

await bench.run()
console.table(bench.table())
