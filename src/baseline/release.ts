// A baseline that is a published or packed release: the head's tree, with the release in place of one package.

import { cpSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { dirname, join, posix, relative } from 'node:path'
import { InputError } from '../runtime/input-error.js'
import { dependenciesOf, readManifest } from '../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../runtime/paths.js'
import { shellWord } from '../runtime/shell.js'
import { isLibraryCode } from './builds/sources.js'
import { type CommandOptions, runStep } from './commands.js'
import { linkFolder } from './links.js'
import { LocalCopies } from './local-copies.js'
import { PackageMirror } from './packages.js'
import { linkNeighbours, placeFor, type Temporary } from './place.js'
import { filesIn, packageFolders, type Tree } from './trees.js'

export interface Release {
  /** As `name@version`. */
  title: string
  /** Its folder in the baseline. */
  folder: string
  /** The paths of its own files there. */
  files: Set<string>
  /** Whether it replaces one of the repository's own packages, and not a dependency. */
  isOwn: boolean
}

/** The release's dependencies go into its own folder, and its peers are left to the head. */
const INSTALL = 'npm install --install-strategy=shallow --legacy-peer-deps --save --no-audit --no-fund'

export async function treeOfRelease(
  spec: string,
  head: Tree,
  options: CommandOptions & Temporary,
): Promise<{ base: Tree; release: Release }> {
  const installed = await install(spec, head, options)
  const { name, version } = readManifest(installed) as { name: string; version: string }
  const folders = packageFolders(head)
  const own = folders.find((folder) => readManifest(join(head.root, folder)).name === name)
  const users = folders.filter((folder) => existsSync(join(head.root, folder, 'node_modules', name)))
  if (own === undefined && users.length === 0)
    throw new InputError(`${name} is neither a package of this project nor in its node_modules`)
  const root = placeFor(head, options)
  const folder = join(root, own ?? join('node_modules', name))
  const shipped = own === undefined ? [] : filesIn(installed).map((file) => posix.join(own, file))
  const kept = head.files.filter(keeps(own, shipped, head))
  for (const file of kept)
    cpSync(join(head.root, file), join(root, file), { recursive: true, verbatimSymlinks: true })
  cpSync(installed, folder, { recursive: true, verbatimSymlinks: true })
  const base = { root, cwd: join(root, relative(head.root, head.cwd)), files: [...kept, ...shipped] }
  mkdirSync(base.cwd, { recursive: true })
  linkNeighbours(head.root, base, options.scratch)
  const mirror = new PackageMirror(head.root, root, true)
  mirror.addAncestors()
  for (const each of new Set(['.', ...folders])) mirror.addFolder(each)
  const copies = new LocalCopies(head).copies.filter(({ source }) => source === join(head.root, own ?? ''))
  const links =
    own === undefined
      ? users.map((user) => join(user, 'node_modules', name))
      : copies.map(({ link }) => pathFrom(head.root, link))
  // An old release may lack the `exports` by which a script imports its own package.
  if (!existsSync(join(root, 'node_modules', name))) links.push(join('node_modules', name))
  for (const link of links
    .map((each) => join(root, each))
    .filter((each) => each !== folder && isInside(each, root)))
    linkFolder(folder, link)
  return {
    base,
    release: {
      title: `${name}@${version}`,
      folder,
      files: new Set(filesIn(installed).map((file) => join(folder, file))),
      isOwn: own !== undefined,
    },
  }
}

/** Installs the package by itself, with the project's settings for npm, and returns its folder. */
async function install(
  spec: string,
  { root, cwd }: Tree,
  options: CommandOptions & Temporary,
): Promise<string> {
  const folder = mkdtempSync(join(options.scratch, 'release-'))
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  const settings = foldersUp(cwd).find((each) => isInside(each, root) && existsSync(join(each, '.npmrc')))
  if (settings !== undefined) cpSync(join(settings, '.npmrc'), join(folder, '.npmrc'), { dereference: true })
  options.onNotice(`installing ${spec}`)
  await runStep(
    { command: `${INSTALL} ${shellWord(spec)}`, name: 'the install' },
    folder,
    options.env,
    options,
  )
  return join(folder, 'node_modules', Object.keys(dependenciesOf(readManifest(folder)))[0])
}

/** Which of the head's files stay: all but the code of the package in `own`, and what lies where the release has files. */
function keeps(own: string | undefined, shipped: string[], head: Tree): (file: string) => boolean {
  const topOf = (file: string): string => posix.relative(own ?? '.', file).split('/')[0]
  const taken = new Set(shipped.map(topOf))
  const inner = packageFolders(head).filter((folder) => folder !== own && topOf(folder) !== '..')
  return (file) => {
    if (!existsSync(join(head.root, file))) return false
    if (own === undefined || topOf(file) === '..') return true
    if (taken.has(topOf(file))) return false
    return inner.some((folder) => file.startsWith(`${folder}/`)) || !isLibraryCode(posix.relative(own, file))
  }
}

/** Keeps the module type of a head's script that is put into a release with another. */
export function keepModuleType(script: string, copy: string, { folder }: Release): void {
  const packageAround = (path: string): string =>
    foldersUp(dirname(path)).find((each) => existsSync(join(each, 'package.json'))) ?? ''
  const [wanted, given] = [script, copy].map((path) => readManifest(packageAround(path)).type ?? 'commonjs')
  if (wanted === given || packageAround(copy) !== folder || dirname(copy) === folder) return
  writeFileSync(join(dirname(copy), 'package.json'), JSON.stringify({ type: wanted }))
}
