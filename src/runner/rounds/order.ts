import { shuffled } from './lockstep.js'

/**
 * Gives the order of the sides for each round of whole runs. It is random, and every two rounds have both: the
 * system may well start each first run on one core, and each second run on another.
 */
export function balancedOrder<Item>(items: Item[]): () => Item[] {
  let next: Item[] | undefined
  return () => {
    const order = next ?? shuffled(items)
    next = next === undefined ? order.toReversed() : undefined
    return order
  }
}
