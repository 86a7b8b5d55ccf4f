// Makes the baseline's tree from its origin. Its packages and its build come later.
import { cpSync, mkdirSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import type { Document } from '../ftdc/documents.js'
import { gitCommit } from '../runtime/git-commit.js'
import type { CommandOptions } from './commands.js'
import { checkOut } from './git/checkout.js'
import { commitsAhead, isRange } from './git/revisions.js'
import { makeRepository } from './git/throwaway.js'
import { redirectLinks } from './links.js'
import type { Origin } from './origin.js'
import { PackageMirror } from './packages.js'
import { linkNeighbours, placeFor, placeInScratch, type Temporary } from './place.js'
import { type Release, treeOfRelease } from './release.js'
import { filesIn, packageFolders, type Tree, type Trees } from './trees.js'

/** The two trees, and what is known of the baseline by where it came from. */
export interface Provenance {
  kind: Origin['kind']
  /** Its name in a message. */
  title: string
  trees: Trees
  /** Its commit, for the metadata. */
  git?: Document
  release?: Release
  findings?: RunFinding[]
  /** The folders of the submodules that the head should have at another commit than the baseline's, and does not. */
  staleSubmodules?: string[]
}

interface ProvenanceOptions extends CommandOptions, Temporary {
  against: string
  /** Whether files of the head will be put into the baseline. */
  getsFiles: boolean
}

export async function provide(origin: Origin, tree: Tree, options: ProvenanceOptions): Promise<Provenance> {
  const head = { ...tree, files: tree.files.length > 0 ? tree.files : filesIn(tree.root) }
  const { kind } = origin
  if (kind === 'commit') return ofCommit(origin, head, options)
  if (kind === 'folder') {
    const base = treeOfFolder(origin.folder, head, options)
    return { kind, title: options.against, trees: { head, base }, git: gitCommit(origin.folder) }
  }
  const { base, release } = await treeOfRelease(origin.spec, head, options)
  return { kind, title: release.title, trees: { head, base }, release }
}

/** Checks a commit out. The folder is outside the repository, so that Node's search cannot climb into the head. */
async function ofCommit(
  { kind, commit, repository }: Extract<Origin, { kind: 'commit' }>,
  head: Tree,
  options: ProvenanceOptions,
): Promise<Provenance> {
  const { against, scratch, onNotice } = options
  const title = isRange(against) ? 'the merge base' : against
  onNotice(`checking out ${title} (${commit.slice(0, 10)})`)
  const findings = isRange(against) ? [] : await commitsAhead(against, commit, repository, onNotice)
  const root = placeFor(head, options)
  const staleSubmodules: string[] = []
  const onStaleSubmodule = (folder: string): void => void staleSubmodules.push(folder)
  const { files, index } = await checkOut(repository, commit, root, {
    scratch,
    cwd: head.cwd,
    onNotice,
    onStaleSubmodule,
  })
  const base = { root, cwd: join(root, relative(head.root, head.cwd)), files }
  linkNeighbours(head.root, base, scratch)
  redirectLinks(files, head.root, root)
  await makeRepository(root, index, repository, commit)
  mkdirSync(base.cwd, { recursive: true })
  return { kind, title, trees: { head, base }, git: { commit }, findings, staleSubmodules }
}

/** A folder is used where it is, unless files are to be put into it. It stands for the head's `cwd`. */
function treeOfFolder(folder: string, { cwd }: Tree, { scratch, getsFiles }: ProvenanceOptions): Tree {
  const files = filesIn(folder)
  if (!getsFiles) return { root: folder, cwd: folder, files }
  const root = placeInScratch(cwd, scratch)
  const filter = (path: string): boolean =>
    path === folder || !['node_modules', '.git'].includes(basename(path))
  cpSync(folder, root, { recursive: true, verbatimSymlinks: true, filter })
  const mirror = new PackageMirror(folder, root, true)
  mirror.addAncestors()
  for (const each of new Set(['.', ...packageFolders({ files })])) mirror.addFolder(each)
  return { root, cwd: root, files }
}
