// Made-up documents for the workloads.

const count = (length: number): number[] => Array.from({ length }, (_, i) => i)

export const ORDER = {
  id: 4711,
  customer: { name: 'Example Ltd', email: 'orders@example.com', city: 'Oslo', zip: '0150' },
  paid: true,
  tags: ['export', 'fragile', 'gift'],
  items: count(6).map((i) => ({
    sku: `A-${100 + i}`,
    title: `Part <${i}> & co`,
    count: i + 1,
    price: 2.5 * i,
  })),
}

export const MARKDOWN: string = `# Release notes

Some *emphasis*, some **strong text**, \`code\` and a [link](https://example.com/a?b=c "title").

## Changes

${count(4)
  .map((i) => `- item ${i} with _detail_ and <span>markup</span>`)
  .join('\n')}

> A quotation
> of two lines.

\`\`\`js
const answer = 42
\`\`\`

| name | size |
| ---- | ---: |
| a    |    1 |
`

export const JAVASCRIPT: string = `import { read } from './io.js'
export class Queue extends Base {
  #items = []
  async push(item, { urgent = false } = {}) {
    if (urgent && this.#items.length > 0x10) throw new RangeError(\`full at \${this.#items.length}\`)
    for (const [i, other] of this.#items.entries()) if (other?.id === item.id) return i
    this.#items = [...this.#items, await read(item, /^a+b?$/g)]
    switch (typeof item) { case 'string': return -1; default: return item.size * 2.5 ** 3 }
  }
}
const twice = (f) => (x) => f(f(x)) // a comment
`

export const CSS: string = count(5)
  .map(
    (i) => `/* rule ${i} */
.card-${i} > a:hover, #menu [data-id="${i}"] { color: rgb(1, 2, ${i}); margin: 0 auto !important }
@media (min-width: ${i}00px) { .wide { background: url("a.png") no-repeat } }`,
  )
  .join('\n')

export const CSV: string = `id,name,price,note\n${count(40)
  .map((i) => `${i},part ${i},${i * 1.25},"say ""hi"", ${i}"`)
  .join('\n')}`

/** In the syntax that Handlebars and Mustache share. */
export const INVOICE: string =
  '<h1>{{id}} for {{customer.name}}</h1>{{#paid}}paid{{/paid}}<ul>{{#items}}<li>{{sku}} {{title}}: {{count}} at {{price}}</li>{{/items}}</ul>'
