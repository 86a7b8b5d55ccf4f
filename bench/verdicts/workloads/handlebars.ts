import Handlebars from 'handlebars'
import { INVOICE, ORDER } from '../inputs.js'

const render = Handlebars.compile(INVOICE)

export const unit = (): unknown => render(ORDER)
