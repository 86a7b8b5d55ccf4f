import { z } from 'zod'
import { ORDER } from '../inputs.js'

const order = z.object({
  id: z.number().int().positive(),
  customer: z.object({
    name: z.string().min(1),
    email: z.email(),
    city: z.string(),
    zip: z.string().length(4),
  }),
  paid: z.boolean(),
  tags: z.array(z.enum(['export', 'fragile', 'gift'])),
  items: z.array(
    z.object({ sku: z.string(), title: z.string(), count: z.number().int(), price: z.number() }),
  ),
})
const inputs = [ORDER, ORDER, ORDER, { ...ORDER, id: -1 }]

export const unit = (): unknown => inputs.map((input) => order.safeParse(input).success)
