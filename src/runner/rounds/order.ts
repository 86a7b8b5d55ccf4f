import { randomInt } from 'node:crypto'
import type { Script } from '../programs.js'
import type { ScriptProcess } from '../script-process.js'

/** Processes that are alive together, and the index of each one's arm. */
export interface Cast {
  children: ScriptProcess[]
  arms: number[]
}

/** The most processes that a round keeps in memory. */
export const MOST_ALIVE = 12

/**
 * The indexes of a round's arms, as they are alive together: in as few casts as will do, or each alone where one has
 * to run whole. The `order` decides who is in which.
 */
export function castsOf(
  scripts: Pick<Script, 'whole'>[],
  order: number[] = shuffled([...scripts.keys()]),
): number[][] {
  const count = scripts.some(({ whole }) => whole) ? order.length : Math.ceil(order.length / MOST_ALIVE)
  return Array.from({ length: count }, (_, cast) =>
    order.filter((_, i) => i % count === cast).sort((a, b) => a - b),
  )
}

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
