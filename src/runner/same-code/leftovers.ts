// Finds the data through which one task can leave something to another.
import { loadedBy } from './namings.js'
import type { Reach } from './reach.js'
import { descendantsThatRan, lastNameIn, type Syntax } from './syntax.js'

/** What makes an object, or a variable that can be set. */
const MAKERS = /^(VariableDeclaration|(Object|Array|New|Call|TaggedTemplate)Expression)$/

/** The global objects that any code can put things into. */
const GLOBALS = ['globalThis', 'global', 'process']

/** The calls that surely give a text. */
const TEXTS = ['join', 'repeat', 'stringify', 'toString']

/** The nodes of a script that made data in its set-up. `ran` has the ends of the functions that ran there. */
export function lastingData(tree: Syntax, ran: number[]): Syntax[] {
  return descendantsThatRan(tree, ran).flatMap((node) => {
    if (!MAKERS.test(node.type) || loadedBy(node) !== undefined) return []
    if (node.type === 'VariableDeclaration')
      return node.kind === 'const' ? [] : (node.declarations as Syntax[]).map(({ id }) => id as Syntax)
    return TEXTS.includes(lastNameIn(node.callee) as string) ? [] : node
  })
}

/** The lasting data and the global objects that some code can reach. */
export function dataIn({ nodes, names }: Reach, lasting: Set<Syntax>): Set<unknown> {
  return new Set([
    ...[...nodes].filter((node) => lasting.has(node)),
    ...GLOBALS.filter((name) => names.has(name)),
  ])
}
