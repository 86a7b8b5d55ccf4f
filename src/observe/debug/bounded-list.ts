/** A list of bounded length that keeps its first items and its latest, and counts those in between. */
export class BoundedList<Item> {
  readonly first: Item[] = []
  readonly latest: Item[] = []
  dropped = 0
  private readonly most: number

  constructor(most: number) {
    this.most = most
  }

  get items(): Item[] {
    return [...this.first, ...this.latest]
  }

  /** Adds an item, and returns the one that had to go for it. */
  add(item: Item): Item | undefined {
    const head = Math.floor(this.most / 2)
    if (this.first.length < head) {
      this.first.push(item)
      return undefined
    }
    if (this.latest.push(item) <= this.most - head) return undefined
    this.dropped++
    return this.latest.shift()
  }

  /** Takes out an item that was added, whether or not it is still kept. */
  remove(item: Item): void {
    const list = [this.first, this.latest].find((items) => items.includes(item))
    if (list === undefined) this.dropped--
    else list.splice(list.indexOf(item), 1)
  }
}
