// Whole suites of real libraries. Each runs every operation on every input.
import { CSS, INVOICE, JAVASCRIPT, MARKDOWN, ORDER } from '../verdicts/inputs.js'

export interface Suite {
  library: string
  /** The method is tuned on `development`. `held-out` is run only once it is fixed. */
  group: 'development' | 'held-out'
  /** Statements, which get the library as `lib`. */
  setUp?: string
  inputs: Record<string, string>
  /** An expression for each input's `made`, from its `text`. */
  make: string
  /** Expressions of `text` and `made`. */
  operations: Record<string, string>
}

const PAGES: Record<string, string> = {
  line: 'Some *emphasis*, `code` and a [link](/a "title")',
  notes: MARKDOWN,
  list: '- one\n  - two **bold**\n    1. three\n'.repeat(6),
  prose: 'Plain words, with "quotes" -- and www.example.com in a sentence &amp; more.\n\n'.repeat(10),
  table: `| a | b |\n| - | -: |\n${'| `x` | 1 |\n'.repeat(12)}`,
}

export const SUITES: Suite[] = [
  {
    library: 'acorn',
    group: 'development',
    setUp: "const options = { ecmaVersion: 2022, sourceType: 'module' }",
    inputs: {
      class: JAVASCRIPT,
      literal: `export default ${JSON.stringify(ORDER)}`,
      sums: 'total += price * (1 + tax) - discount(customer, 0.5);'.repeat(8),
      loops:
        'for (let i = 0; i < n; i++) { if (a[i]) continue; else while (b) b = next(b) } // step\n'.repeat(5),
    },
    make: 'text',
    operations: {
      parse: 'lib.parse(text, options)',
      locate: 'lib.parse(text, { ...options, locations: true, ranges: true })',
      tokenize: '[...lib.tokenizer(text, options)]',
      collect: 'lib.parse(text, { ...options, onComment: [], onToken: [] })',
    },
  },
  {
    library: 'yaml',
    group: 'development',
    inputs: {
      config: `name: build\non: [push]\nsteps:\n${'  - run: npm test # all\n    env: { CI: true }\n'.repeat(3)}`,
      json: JSON.stringify(ORDER.items.slice(0, 3)),
      scalars: 'a: |\n  one\n  two\nb: >\n  folded\n  text\nc: "quoted \\n"\nd: 0x1f\ne: 1.5e3\n',
      anchors: 'base: &base { x: 1, y: 2 }\none: *base\ntwo: [*base, *base]\n',
    },
    make: '{ value: lib.parse(text), document: lib.parseDocument(text) }',
    operations: {
      parse: 'lib.parse(text)',
      lex: '[...new lib.Lexer().lex(text)]',
      stringify: 'lib.stringify(made.value)',
      print: 'made.document.toString()',
    },
  },
  {
    library: 'semver',
    group: 'development',
    setUp: "const versions = Array.from({ length: 12 }, (_, i) => [(i * 7) % 5, (i * 13) % 11, i].join('.'))",
    inputs: {
      caret: '^1.2.0',
      tilde: '~2.3.1-beta.2',
      hyphen: '1.0.0 - 3.4.x',
      union: '>=1.2.7 <1.3.0 || 3.x',
    },
    make: 'lib.minVersion(text).version',
    operations: {
      parse: 'lib.parse(made)',
      satisfies: "lib.satisfies('2.3.1', text)",
      newest: 'lib.maxSatisfying(versions, text)',
      intersects: "lib.intersects(text, '>=2.0.0 <3.1.0')",
      least: 'lib.minVersion(text)',
    },
  },
  {
    library: 'markdown-it',
    group: 'held-out',
    setUp:
      'const [plain, rich] = [{}, { html: true, linkify: true, typographer: true }].map((options) => new lib.default(options))',
    inputs: PAGES,
    make: 'plain.parse(text, {})',
    operations: {
      render: 'plain.render(text)',
      'render richly': 'rich.render(text)',
      parse: 'plain.parse(text, {})',
      print: 'plain.renderer.render(made, plain.options, {})',
    },
  },
  {
    library: 'postcss',
    group: 'held-out',
    inputs: {
      sheet: CSS,
      rule: 'a:hover { color: red; margin: 0 auto }',
      nested: '@supports (display: grid) { @media print { .a { .b { gap: 1px } } } }\n'.repeat(4),
      variables: `:root {${'--shade: rgb(1 2 3 / 50%); /* note */\n'.repeat(12)}}`,
    },
    make: 'lib.parse(text)',
    operations: {
      parse: 'lib.parse(text)',
      stringify: 'made.toString()',
      clone: 'made.clone()',
      serialize: 'made.toJSON()',
    },
  },
  {
    library: 'handlebars',
    group: 'held-out',
    setUp: `const order = ${JSON.stringify(ORDER)}, bars = lib.default`,
    inputs: {
      invoice: INVOICE,
      greeting: 'Dear {{customer.name}} of {{customer.city}}',
      helpers: '{{#each items}}{{#if @first}}first{{else}}{{@index}}{{/if}} {{lookup this "sku"}}{{/each}}',
      blocks: '{{#with customer}}{{#unless zip}}none{{/unless}}{{{email}}} {{../id}}{{/with}}{{! a note }}',
    },
    make: 'bars.compile(text)',
    operations: {
      parse: 'bars.parse(text)',
      precompile: 'bars.precompile(text)',
      render: 'made(order)',
      escape: 'bars.escapeExpression(text)',
    },
  },
]

export function taskNames({ operations, inputs }: Suite): string[] {
  return Object.keys(operations).flatMap((operation) =>
    Object.keys(inputs).map((input) => `${operation} ${input}`),
  )
}

/** Those with one of these names, or in a group that has. */
export function suitesNamed(names: string[]): Suite[] {
  return SUITES.filter(
    ({ library, group }) => names.length === 0 || names.includes(library) || names.includes(group),
  )
}
