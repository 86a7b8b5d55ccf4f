import type { Bench } from 'tinybench'
import type { Host } from '../host.js'
import { loadCopies } from '../load-copies.js'
import { Benches } from './benches.js'
import { TAKEOVER, type WithTakeover } from './takeover-key.js'

export default async function takeOver(host: Host, copies: string[]): Promise<void> {
  const benches = new Benches(host)
  const take = ({ prototype }: { prototype: object }): void => benches.take(prototype as Bench)
  ;(globalThis as WithTakeover)[TAKEOVER] = take
  await loadCopies<{ Bench: typeof Bench }>('tinybench', copies, (exports) => take(exports.Bench))
}
