// What the scripts in a package.json run, as far as their text tells.
import { join, posix } from 'node:path'
import { objectOr, readManifest } from '../runtime/manifests.js'
import { readText } from '../runtime/text-file.js'
import type { Tree } from './trees.js'

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.ts', '.json', '/index.js']

/** The words of a command or a file, of which any may be a path. */
export function wordsIn(text: string): string[] {
  return text.split(/[\s"'`=;,&|()<>[\]{}]+/).filter(Boolean)
}

/** The commands of these scripts of the package in `folder`, and of the scripts that they call. */
export function commandsOf(folder: string, names: string[]): string[] {
  const scripts = objectOr(readManifest(folder).scripts)
  const called = new Set(names.filter((name) => typeof scripts[name] === 'string'))
  for (const name of called) {
    const words = wordsIn(String(scripts[name])).map((word) => word.replace(/^npm:/, ''))
    const isNamed = (other: string): boolean =>
      words.some(
        (word) => word === other || (/:\*+$/.test(word) && other.startsWith(word.replace(/\*+$/, ''))),
      )
    for (const other of Object.keys(scripts))
      if (other === `pre${name}` || other === `post${name}` || isNamed(other)) called.add(other)
  }
  return [...called].map((name) => String(scripts[name]))
}

/** The file among `files` that a word names from `folder`. */
export function fileNamed(word: string, folder: string, files: Set<string>): string | undefined {
  return ENDINGS.map((ending) => posix.join(folder, word + ending)).find((file) => files.has(file))
}

/** The files and the contents of folders that some commands name, and those that the named files name in turn. */
export function filesNamedBy(commands: string[], folder: string, { root, files }: Tree): string[] {
  const all = new Set(files)
  const named = new Set<string>()
  const paths = new Set<string>()
  const scan = (text: string, places: string[]): void => {
    for (const word of new Set(wordsIn(text).map((each) => each.replace(/^\/|\*.*/g, ''))))
      for (const place of places) {
        const file = fileNamed(word, place, all)
        // A manifest names all of its package.
        if (file !== undefined && posix.basename(file) !== 'package.json') named.add(file)
        if (/\w/.test(word)) paths.add(posix.join(place, word, '/'))
      }
  }
  scan(commands.join('\n'), [folder])
  for (const file of named) scan(readText(join(root, file)) ?? '', [folder, posix.dirname(file)])
  const isInNamed = (file: string): boolean =>
    [...file.matchAll(/\//g)].some(({ index }) => paths.has(file.slice(0, index + 1)))
  return [...named, ...files.filter(isInNamed)]
}
