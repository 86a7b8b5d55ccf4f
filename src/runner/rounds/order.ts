import { randomInt } from 'node:crypto'

/** The items in an order that is drawn evenly from all orders. */
export function shuffled<Item>(items: Item[]): Item[] {
  const order: Item[] = []
  for (const item of items) order.splice(randomInt(order.length + 1), 0, item)
  return order
}

/**
 * Gives the order of the arms for each round of whole runs. It is random, and every second round reverses the one
 * before: the system may well start each first run on one core, and each second run on another.
 */
export function balancedOrder<Item>(items: Item[]): () => Item[] {
  let next: Item[] | undefined
  return () => {
    const order = next ?? shuffled(items)
    next = next === undefined ? order.toReversed() : undefined
    return order
  }
}
