// Its objects outlive the young generation, so it needs major collections.
const retained: unknown[] = new Array(5000).fill(null)
let slot = 0

export function unit(i: number): void {
  slot = (slot + 1) % retained.length
  retained[slot] = Array.from({ length: 6 }, (_, j) => ({ i, j, label: `n${j}` }))
}
