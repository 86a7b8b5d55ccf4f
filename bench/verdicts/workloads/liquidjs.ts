import { Liquid } from 'liquidjs'
import { ORDER } from '../inputs.js'

const liquid = new Liquid()
const template = liquid.parse(
  '{{ customer.name | upcase }}{% for item in items %}{% if item.count > 2 %}{{ item.title | escape }}{% endif %}{% endfor %}',
)

export const unit = (): Promise<unknown> => liquid.render(template, ORDER)
