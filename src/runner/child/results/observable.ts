// Writes down what a caller can rely on in a value, so that two implementations of one function give the same text.
import { types } from 'node:util'

/** What stands for a value that shows nothing of itself, such as a function. */
export const OPAQUE = '…'

/** The most values that are read of one result, and how deep. */
const MOST = { values: 10_000, depth: 40 }

/** Texts and bytes of more than this length are given by their start and a digest. */
const LONG = 200

/** The digits of a fraction that count. Another order of the same additions changes the last ones. */
const DIGITS = 10

type Methods = Record<PropertyKey, unknown>

/** The text of `value`. The `folders`, longest first, read as "." in it. It never throws. */
export function observableText(value: unknown, folders: string[]): string {
  return new Observer(folders).textOf(() => value)
}

export function digestOf(data: string | Uint8Array): string {
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(data).digest('hex').slice(0, 16)
}

class Observer {
  private readonly folders: string[]
  private readonly ancestors: Set<object> = new Set()
  private left: number = MOST.values

  constructor(folders: string[]) {
    this.folders = folders
  }

  /** `read` may run a getter, and so may throw. */
  textOf(read: () => unknown): string {
    if (this.left-- <= 0) return OPAQUE
    try {
      const value = read()
      if (typeof value === 'string') return this.ofString(value)
      if (typeof value === 'number' && !Number.isInteger(value))
        return String(Number(value.toPrecision(DIGITS)))
      if (typeof value === 'function') return OPAQUE
      return typeof value === 'object' && value !== null ? this.within(value) : String(value)
    } catch {
      return OPAQUE
    }
  }

  private within(value: object): string {
    if (this.ancestors.has(value) || this.ancestors.size >= MOST.depth) return OPAQUE
    this.ancestors.add(value)
    try {
      return this.ofObject(value)
    } finally {
      this.ancestors.delete(value)
    }
  }

  private ofObject(value: object): string {
    if (types.isAnyArrayBuffer(value)) return this.ofBytes(new Uint8Array(value))
    if (types.isUint8Array(value)) return this.ofBytes(value)
    if (Array.isArray(value) || types.isTypedArray(value)) return this.ofList(value)
    if (types.isMap(value) || types.isSet(value)) return this.ofUnordered(value)
    if (types.isNativeError(value)) return this.ofString(`${value.name}: ${value.message}`)
    if (!hasMethods(value)) return this.ofFields(value)
    // The fields of an object with methods are its own business. It shows what it chooses to.
    const { toJSON, toString: asText, next, [Symbol.iterator]: iterate } = value as Methods
    if (typeof toJSON === 'function') return this.textOf(() => toJSON.call(value))
    // To read an iterator would use it up.
    if (typeof iterate === 'function' && next === undefined) return this.ofItems(value as Iterable<unknown>)
    const text: unknown = typeof asText === 'function' && asText.call(value)
    return typeof text === 'string' && !text.startsWith('[object ') ? this.ofString(text) : OPAQUE
  }

  private ofString(whole: string): string {
    const text = this.folders.reduce((rest, folder) => rest.replaceAll(folder, '.'), whole)
    return JSON.stringify(text.length > LONG ? `${text.slice(0, LONG)}… ${digestOf(text)}` : text)
  }

  private ofBytes(bytes: Uint8Array): string {
    return bytes.length > LONG ? `${bytes.length} bytes ${digestOf(bytes)}` : this.ofList(bytes)
  }

  private ofList(list: ArrayLike<unknown>): string {
    const items: string[] = []
    for (let i = 0; i < list.length && this.left > 0; i++) items.push(this.textOf(() => list[i]))
    if (items.length < list.length) items.push(`${list.length - items.length} more`)
    return `[${items.join(', ')}]`
  }

  private ofItems(iterable: Iterable<unknown>): string {
    const items: string[] = []
    for (const item of iterable) {
      items.push(this.textOf(() => item))
      if (this.left <= 0) break
    }
    return `[${items.join(', ')}]`
  }

  /** Of one that is too large to read, only the size is known, since the part that was read depends on its order. */
  private ofUnordered(collection: Map<unknown, unknown> | Set<unknown>): string {
    const items: string[] = []
    for (const item of collection) {
      items.push(this.textOf(() => item))
      if (this.left <= 0) return `{${collection.size} entries}`
    }
    return `{${items.sort().join(', ')}}`
  }

  /** A field is left out where it is private by convention, undefined or opaque. */
  private ofFields(value: object): string {
    const fields: string[] = []
    for (const key of Object.keys(value).sort()) {
      if (this.left <= 0) break
      const text = key.startsWith('_') ? OPAQUE : this.textOf(() => (value as Methods)[key])
      const name = /^\w+$/.test(key) ? key : this.ofString(key)
      if (text !== OPAQUE && text !== 'undefined') fields.push(`${name}: ${text}`)
    }
    return `{${fields.sort().join(', ')}}`
  }
}

/** Whether a class gives it any, other than those of every object. */
function hasMethods(value: object): boolean {
  let above: object | null = Object.getPrototypeOf(value)
  for (; above !== null && !Object.hasOwn(above, 'isPrototypeOf'); above = Object.getPrototypeOf(above))
    if (Reflect.ownKeys(above).some((key) => key !== 'constructor')) return true
  return false
}
