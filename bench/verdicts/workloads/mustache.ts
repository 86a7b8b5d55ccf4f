import Mustache from 'mustache'
import { INVOICE, ORDER } from '../inputs.js'

export const unit = (): unknown => Mustache.render(INVOICE, ORDER)
