// What a file would do if it were run, as far as its text and that of its helpers show.
import { isBuiltin } from 'node:module'
import { dirname, resolve } from 'node:path'
import { HARNESS_PACKAGES } from '../../../harnesses/known.js'
import { importsIn, packageName } from '../../../runtime/imports.js'
import { readText } from '../../../runtime/text-file.js'
import { moduleAt } from '../detect-harness.js'
import { namesOf, type Statement, shapeOf, statementsOf, textsOf, type Word, wordsOf } from './statements.js'
import { type Writing, writingOf } from './writes.js'

export interface Traits {
  /** The files that it imports itself, and the texts in its own code, of which any may name a file. */
  imports: string[]
  texts: string[]
  /** The packages that loading it needs, each with the file that imports it. */
  packages: { name: string; importer: string }[]
  /** The paths outside its helpers that it imports, whether they exist or not. */
  library: string[]
  /** Whether it uses a harness, and whether it reads a clock and prints. Both count the helpers' code that it uses. */
  usesHarness: boolean
  timesItself: boolean
  /** Whether its own code imports the harness. */
  importsHarness: boolean
  writing: Writing
  onlyExports: boolean
  /** Whether it checks that it is the main module, and so does nothing where it is imported. */
  guarded: boolean
  /** Whether it listens on a port until it is stopped. */
  serves: boolean
  /** Whether it needs a browser, Deno or Bun. */
  foreign: boolean
  /** Whether it starts processes or threads, and whether it imports files by a computed name. */
  spawns: boolean
  computesImports: boolean
  listsFolder: boolean
  /** Whether it talks to a parent process or thread. */
  hasParent: boolean
  readsArguments: boolean
}

interface Source {
  file: string
  words: Word[]
  statements: Statement[]
  imports: string[]
  /** The relative imports that lead to no file, as paths. */
  missing: string[]
  packages: string[]
}

/** Harnesses beside the known ones: those that are named for what they do, and some that are not. */
const HARNESS_NAME =
  /^(?![#~]|@\/)(?!.*(util|helper|fixture|data)).*(bench|bmark)|^(benny|cronometro|isitfast|kelonio|nodemark|photofinish|tatami-ng|perfrec)(\/|$)/
const STOPWATCH =
  /\b(performance \. (now|timerify)|hrtime|console \. time(End|Log)|microtime \. now\w*|now \( \) - (?!\d)\S+) /
/** A date is read for a duration where it is subtracted or compared, or stands for a clock. */
const DATE_AS_CLOCK =
  /Date (\. now )?(\( \) )?(\) )?(\. getTime \( \) )?(- (?!\d)|[<>]=? )|(=>|return) (Date \. now \( \)|\+ new Date)|= Date \. now (?!\()/
const DATE_KEPT = /([\w$]+) = (?:\+ )?(?:Date \. now|new Date(?! \( [^)]))/g

/** A file of more characters is data or a bundle, and only the imports at its start count. */
const LONGEST_CODE = 200_000

const END: Word = { kind: 'mark', value: ';', startsLine: false }

/** Reads each file once. `isHelper` tells the files that belong to a script from the code that it measures. */
export class TraitReader {
  private readonly sources: Map<string, Source> = new Map()
  private readonly isHelper: (file: string, script: string) => boolean

  constructor(isHelper: (file: string, script: string) => boolean) {
    this.isHelper = isHelper
  }

  traitsOf(script: string): Traits {
    const own = this.sourceOf(script)
    const sources = new Set([own])
    const library: string[] = []
    for (const { imports, missing } of sources) {
      library.push(...missing)
      for (const file of imports)
        if (this.isHelper(file, script) || this.sourceOf(file).packages.some(isKnownHarness))
          sources.add(this.sourceOf(file))
        else library.push(file)
    }
    const words = usedCode(own, [...sources].slice(1))
    const [shape, ownShape] = [shapeOf(words), shapeOf(own.words)]
    const packages = packagesIn(words)
    const texts = textsOf(words)
    const isStopped =
      /\. (close|unref|exit|stop) \(/.test(shape) && !texts.some((text) => /^SIG[A-Z]+$/.test(text))
    // Vitest is a harness only for a file that uses its `bench`.
    const isHarness = (name: string): boolean =>
      packageName(name) === 'vitest'
        ? /\bbench\b/.test(shape)
        : isKnownHarness(name) || HARNESS_NAME.test(name)
    const readsClock = STOPWATCH.test(shape) || subtractsDates(shape)
    return {
      imports: own.imports,
      texts: textsOf(own.words),
      packages: [...sources].flatMap(({ file, statements }) =>
        packagesIn(statements.flatMap(({ words }) => (isSureImport(words) ? words : [])))
          .filter((name) => !isBuiltin(name))
          .map((name) => ({ name: packageName(name), importer: file })),
      ),
      library,
      usesHarness: packages.some(isHarness) || /\bPERFREC_OUT\b/.test(shape),
      importsHarness: own.packages.some(isHarness),
      timesItself:
        (readsClock && /\b(console|stdout)\b/.test(shape)) || /\bperformance \. measure \(/.test(shape),
      writing: writingOf(words, packages),
      onlyExports: own.statements.some(({ exports }) => exports) && !own.statements.some(({ acts }) => acts),
      guarded: /require \. main|meta \. main|module \. parent|argv \[ 1 \]/.test(ownShape),
      serves: /\. listen \( /.test(shape) && !isStopped,
      foreign:
        own.packages.some((name) => /^(bun|jsr|npm|https?):|^bun$/.test(name)) ||
        usesForeignGlobal(ownShape, packages),
      spawns:
        /\bnew (\w+ \. )?(Worker|Piscina|Tinypool) \(|\bexecPath\b/.test(shape) ||
        packages.some((name) => /child_process|execa|spawn|tinyexec/.test(name)),
      computesImports: /\b(import|require) \( (?!"" [,)])/.test(shape),
      listsFolder: /\b(readdir|glob\w*)(Sync)? [(.]/.test(shape),
      hasParent:
        /\bparentPort [.!]|\bworkerData\b|(?<!if \( )process \. send !?\(/.test(ownShape) &&
        !/\bisMainThread\b|if \( process \. send \)/.test(ownShape),
      readsArguments: /\bargv\b|\bparseArgs\b/.test(ownShape),
    }
  }

  private sourceOf(file: string): Source {
    const source = this.sources.get(file) ?? readSource(file)
    this.sources.set(file, source)
    return source
  }
}

function readSource(file: string): Source {
  const text = file.endsWith('.json') ? '' : (readText(file) ?? '')
  const words = wordsOf(text.slice(0, LONGEST_CODE))
  const statements = statementsOf(words)
  const specifiers = specifiersIn(
    statements.flatMap((each) => (/^import type /.test(shapeOf(each.words.slice(0, 2))) ? [] : each.words)),
  )
  const paths = specifiers.filter((name) => name.startsWith('.')).map((name) => resolve(dirname(file), name))
  return {
    file,
    words,
    statements:
      text.length > LONGEST_CODE ? statements.filter((each) => isSureImport(each.words)) : statements,
    imports: paths.flatMap((path) => moduleAt(path) ?? []),
    missing: paths.filter((path) => moduleAt(path) === undefined),
    packages: specifiers.filter((name) => !name.startsWith('.')),
  }
}

/** All of a script's code, and those statements of its helpers that run when they load or that it uses by name. */
function usedCode(script: Source, helpers: Source[]): Word[] {
  const others = helpers.flatMap(({ statements }) => statements)
  const used = new Set([...script.statements, ...others.filter(({ acts }) => acts)])
  const own = new Set(
    script.statements.flatMap(({ words, declares }) => (importsFile(words) ? [] : declares)),
  )
  const seen = new Set<string>()
  for (const statement of used) {
    const { words } = statement
    const isOwn = (name: string, i: number): boolean =>
      own.has(name) && words[i - 1]?.value !== '.' && !others.includes(statement)
    const names = namesOf(words.filter(({ value }, i) => !isOwn(value, i)))
    if (importsFile(words) && words[1]?.value !== '{') names.push('default')
    const fresh = new Set(names.filter((name) => !seen.has(name)))
    for (const name of fresh) seen.add(name)
    for (const other of fresh.size > 0 ? others : [])
      if (other.declares.some((name) => fresh.has(name))) used.add(other)
  }
  return [...used].flatMap(({ words }) => [...words, END])
}

/** Whether a statement's imports happen on every load, and are not only for types. */
function isSureImport(words: Word[]): boolean {
  const shape = shapeOf(words)
  return /^(import (?!type )|(const|let|var) )/.test(shape) && !/\bfunction |=> | \? |&& /.test(shape)
}

function importsFile(words: Word[]): boolean {
  return specifiersIn(words).some((name) => name.startsWith('.'))
}

function specifiersIn(words: Word[]): string[] {
  return importsIn(words.map(({ value }) => value).join(' '))
}

function packagesIn(words: Word[]): string[] {
  return specifiersIn(words).filter((name) => !name.startsWith('.'))
}

function isKnownHarness(specifier: string): boolean {
  return HARNESS_PACKAGES.includes(packageName(specifier))
}

function subtractsDates(shape: string): boolean {
  return (
    DATE_AS_CLOCK.test(shape) ||
    [...shape.matchAll(DATE_KEPT)].some(([, name]) => shape.includes(`- ${name} `))
  )
}

/** Whether code uses another runtime's global, which it neither defines nor tests for. */
function usesForeignGlobal(shape: string, packages: string[]): boolean {
  const isProvided = packages.some((name) =>
    /jsdom|happy-dom|linkedom|puppeteer|playwright|^vitest/.test(name),
  )
  return ['Deno', 'Bun', ...(isProvided ? [] : ['document', 'window'])].some(
    (name) =>
      new RegExp(`(?<!\\. )\\b${name} \\. `).test(shape) && !new RegExp(`\\b${name} (?!\\. )`).test(shape),
  )
}
