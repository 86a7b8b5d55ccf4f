// A noisy neighbour: it churns through memory for 5 to 300 ms, rests about as long, and ends with its parent.
import { setTimeout as sleep } from 'node:timers/promises'

const memory = new Float64Array(2 ** 21)
const burst = (): number => 5 * 60 ** Math.random()

while (process.connected) {
  for (let end = performance.now() + burst(), at = 0; performance.now() < end; ) {
    for (let i = 0; i < 10_000; i++) memory[(at++ * 67) & (memory.length - 1)] += i
  }
  await sleep(burst())
}
