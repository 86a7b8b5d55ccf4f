import { Ajv } from 'ajv'
import { ORDER } from '../inputs.js'

const object = (properties: object): object => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
})
const text = { type: 'string', minLength: 1 }
const ajv = new Ajv({ allErrors: true })
const order = object({
  id: { type: 'integer', minimum: 1 },
  customer: object({ name: text, email: { ...text, pattern: '^[^@]+@[^@]+$' }, city: text, zip: text }),
  paid: { type: 'boolean' },
  tags: { type: 'array', uniqueItems: true, items: { enum: ['export', 'fragile', 'gift'] } },
  items: { type: 'array', items: object({ sku: text, title: text, count: { type: 'integer' } }) },
})
const inputs = [ORDER, ORDER, ORDER, { ...ORDER, id: -1 }]

export const unit = (): unknown => inputs.map((input) => ajv.validate(order, input))
