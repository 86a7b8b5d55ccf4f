import pMap from 'p-map'
import { ORDER } from '../inputs.js'

const items = [...ORDER.items, ...ORDER.items, ...ORDER.items]

export const unit = (): Promise<unknown> =>
  pMap(items, async ({ count, price }) => count * price, { concurrency: 4 })
