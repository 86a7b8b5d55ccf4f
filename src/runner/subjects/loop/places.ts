import type { LoadPlace, TurnForLoad } from '../../protocol.js'

const START: LoadPlace = { borders: 0, calls: 0 }

/** Keeps the sides of a script in the same stage of the same `load()`. A script without one stays at the start. */
export class LoadPlaces {
  /** Whether some stage had no idle moment to take turns at. */
  unbroken = false
  private readonly places: Map<object, LoadPlace> = new Map()

  move(side: object, place: LoadPlace = START): void {
    this.places.set(side, place)
    this.unbroken ||= place.unbroken === true
  }

  leave(side: object): void {
    this.places.delete(side)
  }

  /** What a side is to do in its turn. It gets none while it waits for another to catch up. */
  turnOf(side: object): TurnForLoad | undefined {
    const own = this.places.get(side) ?? START
    const others = [...this.places].flatMap(([other, place]) => (other === side ? [] : place))
    if (others.some(({ borders }) => borders < own.borders)) return undefined
    const most = Math.max(own.calls, ...others.map(({ calls }) => calls))
    if (others.some(({ borders }) => borders > own.borders)) return { total: most, last: true }
    return { total: most > own.calls ? most : undefined }
  }
}
