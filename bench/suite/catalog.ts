/** A benchmark script of one library. `tasks` are expressions, which may use what `verdicts/inputs.ts` exports. */
export interface Script {
  library: string
  setUp: string
  tasks: Record<string, string>
}

/** A function that the head slows down, and the only benchmark that calls it. */
export interface Edit {
  library: string
  function: string
  task: string
}

/** These libraries are the project's own code, in `lib`. The others are its dependencies. */
export const EDITS: Edit[] = [
  { library: 'acorn', function: 'readRegexp', task: 'parse a class' },
  { library: 'yaml', function: 'stringifyPair', task: 'stringify an order' },
]

export const SCRIPTS: Script[] = [
  {
    library: 'acorn',
    setUp: `import acorn from '../lib/acorn.mjs'
const options = { ecmaVersion: 2022, sourceType: 'module' }
const literal = 'export default ' + JSON.stringify(Array(20).fill(ORDER))
const sums = 'total += price * (1 + tax) - discount(customer, 0.5);'.repeat(20)`,
    tasks: {
      'parse a class': 'acorn.parse(JAVASCRIPT, options)',
      'parse a large literal': 'acorn.parse(literal, { ...options, locations: true })',
      'parse an expression': "acorn.parseExpressionAt('a.b(c) + 2 * d', 0, options)",
      tokenize: '[...acorn.tokenizer(sums, options)]',
    },
  },
  {
    library: 'yaml',
    setUp: `import yaml from '../lib/yaml.mjs'
const config = 'name: build\\non: [push]\\nsteps:\\n' + '  - run: npm test # all\\n    env: { CI: true }\\n'.repeat(8)
const json = JSON.stringify(ORDER)`,
    tasks: {
      'parse a config': 'yaml.parse(config)',
      'parse JSON': 'yaml.parse(json)',
      lex: '[...new yaml.Lexer().lex(config)]',
      'stringify an order': 'yaml.stringify(ORDER)',
    },
  },
  {
    library: 'marked',
    setUp: `import { marked } from 'marked'
const long = MARKDOWN.repeat(30)`,
    tasks: {
      'render a page': 'marked.parse(MARKDOWN)',
      'render a long page': 'marked.parse(long)',
      'render a line': "marked.parseInline('Some *emphasis* and a [link](/a)')",
      lex: 'marked.lexer(MARKDOWN)',
    },
  },
  {
    library: 'markdown-it',
    setUp: `import MarkdownIt from 'markdown-it'
const plain = new MarkdownIt()
const rich = new MarkdownIt({ html: true, linkify: true, typographer: true })`,
    tasks: {
      'render a page': 'plain.render(MARKDOWN)',
      'render with every option': 'rich.render(MARKDOWN)',
      'render a line': "plain.renderInline('Some *emphasis* and a [link](/a)')",
      parse: 'plain.parse(MARKDOWN, {})',
    },
  },
  {
    library: 'handlebars',
    setUp: `import Handlebars from 'handlebars'
const render = Handlebars.compile(INVOICE)
const large = { ...ORDER, items: Array(50).fill(ORDER.items).flat() }`,
    tasks: {
      parse: 'Handlebars.parse(INVOICE)',
      precompile: 'Handlebars.precompile(INVOICE)',
      'render an invoice': 'render(ORDER)',
      'render a long invoice': 'render(large)',
    },
  },
  {
    library: 'postcss',
    setUp: `import postcss from 'postcss'
const root = postcss.parse(CSS)
const large = CSS.repeat(40)`,
    tasks: {
      parse: 'postcss.parse(CSS)',
      'parse a large sheet': 'postcss.parse(large)',
      stringify: 'root.toString()',
      clone: 'root.clone()',
    },
  },
  {
    library: 'papaparse',
    setUp: `import Papa from 'papaparse'
const large = Array(50).fill(CSV).join('\\n')`,
    tasks: {
      'parse rows': 'Papa.parse(CSV)',
      'parse typed records': 'Papa.parse(CSV, { header: true, dynamicTyping: true })',
      'parse a large file': 'Papa.parse(large)',
      unparse: 'Papa.unparse(ORDER.items)',
    },
  },
  {
    library: 'semver',
    setUp: `import semver from 'semver'
const versions = Array.from({ length: 100 }, (_, i) => [(i * 7) % 5, (i * 13) % 11, i].join('.'))`,
    tasks: {
      parse: "semver.parse('2.0.0-beta.4+build.5')",
      satisfies: "semver.satisfies('2.3.1', '>=2.0.0-alpha <3')",
      'find the newest': "semver.maxSatisfying(versions, '^1.2.0 || 3.x')",
      sort: 'semver.sort([...versions])',
    },
  },
  {
    library: 'zod',
    setUp: `import { z } from 'zod'
const item = () => z.object({ sku: z.string(), title: z.string().min(1), count: z.number().int() })
const order = z.object({ id: z.number().positive(), customer: z.object({ email: z.email() }), items: z.array(item()) })
const invalid = { ...ORDER, id: -1, customer: {} }`,
    tasks: {
      'accept an order': 'order.parse(ORDER)',
      'refuse an order': 'order.safeParse(invalid).error',
      'build a schema': 'item()',
      'convert to JSON Schema': 'z.toJSONSchema(order)',
    },
  },
  {
    library: '@msgpack/msgpack',
    setUp: `import { decode, encode } from '@msgpack/msgpack'
const orders = Array(200).fill(ORDER)
const [one, many] = [encode(ORDER), encode(orders)]`,
    tasks: {
      'encode an order': 'encode(ORDER)',
      'decode an order': 'decode(one)',
      'encode 200 orders': 'encode(orders)',
      'decode 200 orders': 'decode(many)',
    },
  },
]

export function benchmarkName(library: string, task: string): string {
  return `${library}: ${task}`
}
