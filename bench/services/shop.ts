// A small shop with three requests, in each framework and on each database, and the edits that are planted in it.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../verdicts/trees.js'

/** By request, the function that a plant makes slower. */
export const PLANTED: Record<string, string> = {
  'GET /products?page=3': 'rankProducts',
  'GET /cart?id=7': 'priceCart',
  'POST /orders': 'checkOrder',
}

export interface Edits {
  /** Rewrites a function that every request runs, at no cost. */
  harmless?: boolean
  /** By function, the steps of arithmetic that it gains. */
  steps?: Record<string, number>
  /** The cart asks the database once more. */
  query?: boolean
  /** The event loop stops for 50 ms every 2 s. */
  stall?: boolean
  /** Each order keeps 1 kB. */
  leak?: boolean
}

export const FRAMEWORKS: Record<string, string> = {
  fastify: `import Fastify from 'fastify'
const app = Fastify()
app.get('/products', (request) => listProducts(Number(request.query.page)))
app.get('/cart', (request) => showCart(Number(request.query.id)))
app.post('/orders', async (request, reply) => reply.code(201).send(await placeOrder(request.body)))
await app.listen({ port: Number(process.env.PORT), host: '127.0.0.1' })`,
  express: `import express from 'express'
const app = express()
app.get('/products', async (request, response) => response.json(await listProducts(Number(request.query.page))))
app.get('/cart', async (request, response) => response.json(await showCart(Number(request.query.id))))
app.post('/orders', express.json(), async (request, response) => response.status(201).json(await placeOrder(request.body)))
app.listen(process.env.PORT, '127.0.0.1')`,
  koa: `import { json } from 'node:stream/consumers'
import Koa from 'koa'
const app = new Koa()
app.use(async (context) => {
  if (context.path === '/products') context.body = await listProducts(Number(context.query.page))
  if (context.path === '/cart') context.body = await showCart(Number(context.query.id))
  if (context.path === '/orders') Object.assign(context, { status: 201, body: await placeOrder(await json(context.req)) })
})
app.listen(process.env.PORT, '127.0.0.1')`,
}

/** Each exports `query(text, values)`, and has a database for each side. */
export const DATABASES: Record<string, string> = {
  sqlite: `import { DatabaseSync } from 'node:sqlite'
const database = new DatabaseSync('shop.db')
database.exec('pragma journal_mode = wal; pragma synchronous = off')
const statements = new Map()
export async function query(text, values = []) {
  if (!statements.has(text)) statements.set(text, database.prepare(text.replace(/\\$\\d/g, '?')))
  return statements.get(text).all(...values)
}`,
  postgres: `import pg from 'pg'
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL + '/' + process.env.PERFREC_SIDE })
export async function query(text, values = []) {
  return (await pool.query(text, values)).rows
}`,
}

const SEED = `import { query } from './database.js'
for (const table of ['products', 'items', 'orders']) await query('drop table if exists ' + table)
await query('create table products (id integer primary key, name text, cents integer, stock integer)')
await query('create table items (cart integer, product integer, amount integer)')
await query('create table orders (customer text, lines text, cents integer)')
await query('create index by_cart on items (cart)')
const rows = (count, row) => Array.from({ length: count }, (_, i) => '(' + row(i) + ')').join()
await query('insert into products values ' + rows(1000, (i) => [i, "'Product " + i + "'", 100 + ((i * 37) % 900), i % 13]))
await query('insert into items values ' + rows(1000, (i) => [i % 100, (i * 7) % 1000, 1 + (i % 3)]))
await query('analyze')`

function handlers({ harmless, steps = {}, query, stall, leak }: Edits): string {
  const work = (name: string): string =>
    steps[name]
      ? `\n  for (let i = 0; i < ${Math.round(steps[name])}; i++) state[0] = Math.imul(state[0], 31) + i`
      : ''
  return `import { query } from './database.js'
const state = new Int32Array(1)
const kept = []
${stall ? 'setInterval(function refresh() { for (const end = performance.now() + 50; performance.now() < end; ); }, 2000)' : ''}
function money(cents) {
  ${harmless ? "const amount = cents / 100\n  return '$' + amount.toFixed(2)" : "return '$' + (cents / 100).toFixed(2)"}
}
function rankProducts(rows) {${work('rankProducts')}
  const inStock = rows.filter(({ stock }) => stock > 0).sort((a, b) => a.cents - b.cents)
  return inStock.map(({ id, name, cents }) => ({ id, name, price: money(cents), url: '/products/' + id }))
}
function priceCart(rows) {${work('priceCart')}
  const lines = rows.map(({ name, cents, amount }) => ({ name, amount, price: money(cents * amount) }))
  return { lines, total: money(rows.reduce((total, { cents, amount }) => total + cents * amount, 0)) }
}
function checkOrder({ customer, lines }) {${work('checkOrder')}
  if (!/^[\\w.]+@[\\w.]+$/.test(customer) || !lines.every(({ amount }) => amount > 0)) throw new Error('bad order')
  return lines.reduce((total, { cents, amount }) => total + cents * amount, 0)
}
export async function listProducts(page) {
  return rankProducts(await query('select * from products where id >= $1 order by id limit 20', [20 * page]))
}
export async function showCart(id) {
  ${query ? "await query('select count(*), sum(amount) from items where cart = $1', [id])" : ''}
  return priceCart(await query('select name, cents, amount from items join products on id = product where cart = $1', [id]))
}
export async function placeOrder(order) {
  const cents = checkOrder(order)
  ${leak ? 'kept.push(new Array(126).fill(cents))' : ''}
  await query('insert into orders values ($1, $2, $3)', [order.customer, JSON.stringify(order.lines), cents])
  return { total: money(cents) }
}
`
}

export function writeShop(folder: string, framework: string, database: string, edits: Edits): void {
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  for (const name of [framework, 'pg'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction')
  const body = { customer: 'ada@example.com', lines: [1, 2, 3].map((amount) => ({ amount, cents: 250 })) }
  const request = Object.keys(PLANTED).map((name) =>
    name.startsWith('POST') ? { path: '/orders', body } : name,
  )
  const files = {
    'package.json': '{ "type": "module" }',
    'perfrec.config.json': JSON.stringify({ server: 'node server.js', request }),
    'database.js': DATABASES[database],
    'seed.js': SEED,
    'shop.js': handlers(edits),
    'server.js': `import './seed.js'\nimport { listProducts, placeOrder, showCart } from './shop.js'\n${FRAMEWORKS[framework]}\n`,
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
}
