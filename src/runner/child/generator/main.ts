// The load generator: one process for a whole run, so that its own code is compiled once and alike for both sides.
import type { Order, Target, Visited } from '../../subjects/server/protocol.js'
import { Connections } from './http.js'
import { visit } from './visit.js'

const byOrigin: Map<string, Connections> = new Map()

function connectionsOf({ origin }: Target): Connections {
  if (!byOrigin.has(origin)) byOrigin.set(origin, new Connections(origin))
  return byOrigin.get(origin) as Connections
}

async function obey(order: Order): Promise<Visited[]> {
  if (order.type === 'visit') return visit(order.visit, connectionsOf)
  for (const connections of byOrigin.values()) connections.close()
  byOrigin.clear()
  return []
}

process.on('message', async (order: Order) => void process.send?.(await obey(order)))
process.on('disconnect', () => process.exit())
