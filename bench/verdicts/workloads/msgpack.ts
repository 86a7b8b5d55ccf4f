import { decode, encode } from '@msgpack/msgpack'
import { ORDER } from '../inputs.js'

export const unit = (): unknown => decode(encode(ORDER))
