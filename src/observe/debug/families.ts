import { stringify } from '../values.js'

/** So many families are kept apart. Names that hold an id would otherwise take all memory. */
const MOST_FAMILIES = 200
const LONGEST_TEXT = 2000

/** Groups by name, in bounded memory. */
export class Families<Family> {
  readonly byName: Map<string, Family> = new Map()
  private readonly create: () => Family

  constructor(create: () => Family) {
    this.create = create
  }

  get(name: string): Family {
    const key = this.byName.has(name) || this.byName.size < MOST_FAMILIES ? name : '(other)'
    const family = this.byName.get(key) ?? this.create()
    this.byName.set(key, family)
    return family
  }
}

/** A value as text of bounded length. A long one is copied, since a slice would keep the whole alive. */
export function clipped(value: unknown): string {
  const text = stringify(value)
  return text.length <= LONGEST_TEXT ? text : `${Buffer.from(text.slice(0, LONGEST_TEXT))}…`
}
