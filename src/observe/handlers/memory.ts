import type { Event, Handler } from '../event.js'

export interface MemoryHandler extends Handler {
  /** All that it has got, in order. */
  readonly events: Event[]
}

/** Keeps every event, for tests. */
export function createMemoryHandler(): MemoryHandler {
  const events: Event[] = []
  return Object.assign((event: Event) => void events.push({ ...event, labels: { ...event.labels } }), {
    events,
  })
}
