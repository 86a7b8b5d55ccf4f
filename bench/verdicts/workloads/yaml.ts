import { parse, stringify } from 'yaml'
import { ORDER } from '../inputs.js'

const text = stringify({ ...ORDER, items: ORDER.items.slice(0, 2) })

export const unit = (): unknown => parse(text)
