// What each name in some scripts may stand for. Properties go by their names alone, so it errs towards more.
import { boundBy, scopedKeys } from './scopes.js'
import { descendants, descendantsThatRan, isFunction, lastNameIn, type Syntax } from './syntax.js'

export interface ParsedScript {
  url: string
  tree: Syntax
  /** Where the functions end that ran at any time, and those that ran in the set-up. */
  ran: number[]
  inSetUp: number[]
}

/** The methods that the language calls without naming them. */
const IMPLICIT = ['constructor', 'toString', 'valueOf', 'toJSON', 'then', 'next', 'return', 'throw']

/** What a module's path is known by where it matches no script's. */
const ANY_MODULE = 'module *'

export class Namings {
  /** The methods that only their name leads to, or a key that is computed. */
  readonly methods: Set<Syntax> = new Set()
  private readonly meanings: Map<string, Syntax[]> = new Map()
  private readonly keys: Map<Syntax, string> = new Map()
  /** The scripts, by the names that they may be loaded by. */
  private readonly modules: Map<string, Syntax[]> = new Map()

  constructor(scripts: ParsedScript[]) {
    for (const [i, { tree }] of scripts.entries())
      for (const [node, key] of scopedKeys(tree, String(i))) this.keys.set(node, key)
    const nodes = scripts.map(({ tree }) => descendants(tree))
    const classes = new Set(
      nodes.flat().flatMap((node) => (node.type === 'ClassDeclaration' ? lastNameIn(node.id) : [])),
    )
    for (const [i, { url, tree, ran, inSetUp }] of scripts.entries()) {
      const modules = moduleNames(url)
      for (const name of [...modules, ANY_MODULE])
        this.modules.set(name, [...(this.modules.get(name) ?? []), tree])
      for (const node of nodes[i]) {
        this.addNames(node, [...modules, ANY_MODULE])
        // A class of Node's or of a package that is not seen may call any method of its heir.
        if (
          /^Class(Declaration|Expression)$/.test(node.type) &&
          (!node.superClass || classes.has(lastNameIn(node.superClass)))
        )
          for (const member of (node.body as Syntax).body as Syntax[])
            if (isNamedMethod(member)) this.methods.add(member)
      }
      for (const node of descendantsThatRan(tree, ran)) if (isCall(node)) this.addHandovers(node)
      // What a task passes on is found from the task itself.
      for (const node of descendantsThatRan(tree, inSetUp)) if (isCall(node)) this.addArguments(node)
    }
  }

  /** What the name of a variable, a property, a text or a loaded module may stand for. */
  meaningsOf(key: string | undefined): Syntax[] {
    return this.meanings.get(key as string) ?? []
  }

  /** The scripts that a node may load. */
  treesOf(load: Syntax): Syntax[] {
    return this.modules.get(this.keyOf(load) as string) ?? []
  }

  /** The name that a node goes by, if it has one. */
  keyOf(node: unknown): string | undefined {
    const path = loadedBy(node as Syntax)
    if (path === undefined) return this.keys.get(node as Syntax) ?? lastNameIn(node)
    if (process.getBuiltinModule(path) !== undefined) return undefined
    const [name] = moduleNames(path)
    return this.modules.has(name) ? name : ANY_MODULE
  }

  private add(key: string | undefined, meaning: unknown): void {
    if (key === undefined || !meaning) return
    if (!this.meanings.has(key)) this.meanings.set(key, [])
    this.meanings.get(key)?.push(meaning as Syntax)
    // A function's parameters stand for what any function of its name was called with.
    if (isFunction(meaning as Syntax))
      for (const [i, parameter] of ((meaning as Syntax).params as Syntax[]).entries())
        for (const own of boundBy(parameter))
          this.add(
            this.keyOf(own),
            identifier(`${key.split(' ')[0]}(${parameter.type === 'RestElement' ? '' : i})`),
          )
  }

  private addNames(node: Syntax, modules: string[]): void {
    const bind = (pattern: unknown, value: unknown): void => {
      for (const own of boundBy(pattern)) this.add(this.keyOf(own), takenBy(pattern, value))
    }
    switch (node.type) {
      case 'FunctionDeclaration':
      case 'ClassDeclaration':
        bind(node.id, node)
        break
      case 'VariableDeclaration':
        for (const declarator of node.declarations as Syntax[]) {
          bind(declarator.id, declarator.init)
          // The variable itself is data that tasks can share.
          if (node.kind !== 'const') bind(declarator.id, declarator.id)
        }
        break
      case 'ForOfStatement':
        bind(((node.left as Syntax).declarations as Syntax[] | undefined)?.[0].id ?? node.left, node.right)
        break
      case 'AssignmentPattern':
        bind(node.left, node.right)
        break
      case 'AssignmentExpression':
        this.addAssignment(node.left as Syntax, node.right as Syntax, modules)
        break
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        this.add(lastNameIn(node.key), node.value)
        // In `const { parse: read } = library`, the value is the new name.
        if ((node.value as Syntax | null)?.type === 'Identifier') bind(node.value, node.key)
        break
      case 'ImportDeclaration':
        for (const each of node.specifiers as Syntax[]) bind(each.local, each.imported ?? loadOf(node.source))
        for (const each of node.specifiers as Syntax[])
          if (lastNameIn(each.imported) === 'default') bind(each.local, loadOf(node.source))
        break
      case 'ExportSpecifier':
        for (const name of lastNameIn(node.exported) === 'default'
          ? ['default', ...modules]
          : [lastNameIn(node.exported)])
          this.add(name, node.local)
        break
      case 'ExportAllDeclaration':
        this.add(lastNameIn(node.exported), loadOf(node.source))
        break
      case 'ExportDefaultDeclaration':
        for (const name of ['default', ...modules]) this.add(name, node.declaration)
    }
    if (node.type === 'ClassDeclaration') this.addConstructor(node.id, node)
    if (node.type === 'VariableDeclarator' && (node.init as Syntax | null)?.type === 'ClassExpression')
      this.addConstructor(node.id, node.init as Syntax)
  }

  /** A class's name stands for its constructor, and so for that function's parameters. */
  private addConstructor(id: unknown, { body }: Syntax): void {
    this.add(
      this.keyOf(id),
      ((body as Syntax).body as Syntax[]).find(({ kind }) => kind === 'constructor')?.value,
    )
  }

  private addAssignment(target: Syntax, value: Syntax, modules: string[]): void {
    const owner = target.type === 'MemberExpression' ? (target.object as Syntax) : undefined
    const [name, ownerName] = [lastNameIn(target), lastNameIn(owner)]
    if (ownerName === 'module' && name === 'exports') {
      // The properties of `module.exports = { … }` go by their own names.
      if (value.type !== 'ObjectExpression') for (const each of modules) this.add(each, value)
      return
    }
    for (const own of boundBy(target)) this.add(this.keyOf(own), takenBy(target, value))
    if (owner === undefined || ownerName === 'exports') return
    const isOfClass = ownerName === 'prototype' || owner.type === 'ThisExpression'
    if (isOfClass && isFunction(value)) this.methods.add(value)
    if (!isOfClass) this.add(this.keyOf(owner), value)
    else if (target.computed || IMPLICIT.includes(name as string))
      this.add(this.keyOf(owner.object), identifier(name ?? ''))
  }

  /** A call may keep what it is given: in its object or its first argument, or under a text such as an event's name. */
  private addHandovers(call: Syntax): void {
    const [given, holder] = [call.arguments as Syntax[], holderOf(call)]
    const texts = given.filter(({ type }) => type === 'Literal')
    for (const each of given.filter((argument) => !texts.includes(argument)))
      for (const keeper of each === holder ? texts : [holder, ...texts]) this.add(this.keyOf(keeper), each)
  }

  /** Gives parameters what a call passes to them. */
  private addArguments(call: Syntax): void {
    const [callee, given] = [call.callee as Syntax, call.arguments as Syntax[]]
    const bind = (parameters: unknown, value: unknown): void => {
      for (const own of [parameters].flat().flatMap(boundBy)) this.add(this.keyOf(own), value)
    }
    for (const [i, each] of given.entries()) {
      for (const position of [i, '']) this.add(`${lastNameIn(callee)}(${position})`, each)
      // A callback gets what its caller holds, as in `cases.forEach((run) => …)`.
      if (isFunction(each)) bind(each.params, holderOf(call))
      if (isFunction(callee)) bind((callee.params as Syntax[])[i], each)
    }
  }
}

function isCall({ type }: Syntax): boolean {
  return type === 'CallExpression' || type === 'NewExpression'
}

/** The object that a call works on: the one that has the method, or the first argument of one like `Object.assign`. */
function holderOf(call: Syntax): unknown {
  const { object } = call.callee as Syntax
  return (lastNameIn(object) ?? '') in globalThis ? (call.arguments as Syntax[])[0] : object
}

/** The path in a node that loads a module, whichever loader it is compiled for. It is empty where it is computed. */
export function loadedBy(node: Syntax | null | undefined): string | undefined {
  const isLoad =
    node?.type === 'CallExpression' &&
    /^_*require\d*$|^__vite_ssr_\w*import__$/.test(lastNameIn(node.callee) ?? '')
  if (node?.type !== 'ImportExpression' && !isLoad) return undefined
  const path = (node?.source ?? (node?.arguments as Syntax[] | undefined)?.[0]) as Syntax | undefined
  return typeof path?.value === 'string' ? path.value : ''
}

/** The nodes that load a module, and one for each `import` and `export` statement that does. */
export function loadsIn(tree: Syntax): Syntax[] {
  return descendants(tree).flatMap((node) =>
    loadedBy(node) !== undefined
      ? node
      : node.type.endsWith('Declaration') && node.source
        ? loadOf(node.source)
        : [],
  )
}

/** The names that a script may be loaded by: its own without the ending, and for an index its folder's. */
function moduleNames(path: string): string[] {
  const [own, folder] = path
    .replace(/\.\w+$/, '')
    .split(/[\\/]/)
    .reverse()
  return (own === 'index' ? [own, folder] : [own]).map((name) => `module ${name}`)
}

function isNamedMethod({ type, kind, computed, key }: Syntax): boolean {
  return (
    type === 'MethodDefinition' &&
    kind === 'method' &&
    !computed &&
    !IMPLICIT.includes(lastNameIn(key) as string)
  )
}

/** What a pattern's variables get of a value: all of it, or some member. */
function takenBy(pattern: unknown, value: unknown): unknown {
  const properties = (pattern as Syntax).properties as Syntax[] | undefined
  if (!value || !properties?.every(({ type, computed }) => type === 'Property' && !computed)) return value
  return { type: 'MemberExpression', object: value, property: { type: 'Literal' }, computed: false }
}

function identifier(name: string): Syntax {
  return { type: 'Identifier', name, start: 0, end: 0 }
}

function loadOf(source: unknown): Syntax {
  return { type: 'ImportExpression', source, start: 0, end: 0 }
}
