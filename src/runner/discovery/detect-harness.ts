// Reads from a file's text, without running it, which harness it uses.

import { statSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, resolve } from 'node:path'
import { isInstalled } from '../../baseline/files.js'
import { packageFolder } from '../../harnesses/copies.js'
import { HARNESS_PACKAGES, HARNESSES, LAUNCHED, OTHER_HARNESSES } from '../../harnesses/known.js'
import { importsIn, packageName, withoutComments } from '../../runtime/imports.js'
import { readManifest } from '../../runtime/manifests.js'
import { isInside } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'

export interface HarnessHints {
  /** The packages of the known harnesses that it imports, and `perfrec` where it may record. */
  known: Set<string>
  /** A harness that it imports, and that is not known. */
  other?: string
  /** Whether it may load one in a way that its text does not show. */
  unsure: boolean
}

const EXTENSIONS = [
  '',
  ...'js mjs cjs ts mts cts jsx tsx'.split(' ').flatMap((end) => [`.${end}`, `/index.${end}`]),
]
const COMPUTED =
  /\b(import|require)\s*\((?!\s*(['"])[^'"\n]*\2\s*[,)])|\bWorker\b|child_process|\bcluster\b|\beval\(/

/** It follows relative imports, level by level, until one of them shows a harness that plain Node can run. */
export function harnessHintsIn(script: string): HarnessHints {
  const hints: HarnessHints = { known: new Set(), unsure: false }
  const own = codeIn(script)
  for (const { mark, package: name } of HARNESSES)
    if (mark?.test(own) && packageFolder(name, script)) hints.known.add(name)
  if (/\bDeno\.bench\b/.test(own)) hints.other = 'Deno.bench'
  const seen = new Set([script])
  for (let level = [script]; level.length > 0; ) {
    const next = level.flatMap((file) => readFile(file, script, hints)).filter((file) => !seen.has(file))
    level = [...hints.known].some((name) => !LAUNCHED.some((harness) => harness.package === name))
      ? []
      : [...new Set(next)]
    for (const file of level) seen.add(file)
  }
  return hints
}

/** Adds what one file shows, and returns the files that it imports. */
function readFile(file: string, script: string, hints: HarnessHints): string[] {
  const text = codeIn(file)
  if (/\bPERFREC_OUT\b|\bperfrec\.takeover\b/.test(text)) hints.known.add('perfrec')
  hints.unsure ||= isInside(file, dirname(script)) && COMPUTED.test(text)
  return importsIn(text).flatMap((specifier) => {
    if (specifier.startsWith('.')) return moduleAt(resolve(dirname(file), specifier)) ?? []
    const name = packageName(specifier)
    if (name === 'perfrec' || HARNESS_PACKAGES.includes(name)) hints.known.add(name)
    else if (OTHER_HARNESSES.includes(name)) hints.other ??= name
    else if (!isBuiltin(specifier)) hints.unsure ||= mayWrapHarness(name, file)
    return []
  })
}

function codeIn(file: string): string {
  return withoutComments(readText(file) ?? '')
}

/** The file that an import of `path` loads, or that Node runs for it. */
export function moduleAt(path: string): string | undefined {
  const { main } = readManifest(path)
  const stems = [
    path,
    path.replace(/\.[cm]?jsx?$/, ''),
    ...(typeof main === 'string' ? [resolve(path, main)] : []),
  ]
  return stems.flatMap((stem) => EXTENSIONS.map((ending) => resolve(stem + ending))).find(isFile)
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** An alias and a package of the repository may lead anywhere. */
function mayWrapHarness(name: string, importer: string): boolean {
  const folder = packageFolder(name, importer)
  return folder === undefined || !isInstalled(folder) || wrapsHarness(folder)
}

/** Whether the package in `folder` is a known harness, or depends on one. */
export function wrapsHarness(folder: string): boolean {
  const { name: real, dependencies, peerDependencies } = readManifest(folder)
  const names = [real, ...Object.keys({ ...(dependencies as object), ...(peerDependencies as object) })]
  return names.some((each) => each === 'perfrec' || HARNESS_PACKAGES.includes(each as string))
}
