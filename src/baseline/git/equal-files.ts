// Gives a checkout the head's bytes for each file that git calls equal. Line ends, attributes and filters may have
// made other bytes of one blob.
import { lstatSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { sameContent } from '../files.js'
import type { Repository } from './repository.js'

/** `blobs` has the ids of the checkout's files, by path. It returns the paths whose content the head does not have. */
export async function matchHead(
  blobs: Map<string, string>,
  commit: string,
  head: Repository,
  base: Repository,
): Promise<string[]> {
  const isFile = ({ root }: Repository, path: string): boolean => isRegular(join(root, path))
  const unlike = [...blobs.keys()].filter(
    (path) => isFile(base, path) && !sameContent(join(head.root, path), join(base.root, path)),
  )
  const shared = unlike.filter((path) => isFile(head, path))
  if (shared.length === 0) return unlike
  const equal = await equalByGit(shared, blobs, commit, head)
  for (const path of equal) writeFileSync(join(base.root, path), readFileSync(join(head.root, path)))
  await matchLineEnds(
    shared.filter((path) => !equal.has(path)),
    head,
    base,
  )
  return unlike.filter((path) => !equal.has(path))
}

async function equalByGit(
  paths: string[],
  blobs: Map<string, string>,
  commit: string,
  head: Repository,
): Promise<Set<string>> {
  const listed = new Set(await head.list(['diff-index', '--name-only', '--ignore-submodules', commit, '--']))
  // Git does not look at a file with another tag, such as one that it was told to assume unchanged.
  const tags = new Set(await head.list(['ls-files', '-v']))
  const isClean = (path: string): boolean => !listed.has(path) && tags.has(`H ${path}`)
  const doubtful = paths.filter((path) => !isClean(path))
  const quoted = doubtful.map((path) => `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"\n`)
  const ids = (await head.run(['hash-object', '--stdin-paths'], quoted.join(''))).split('\n')
  return new Set([...paths.filter(isClean), ...doubtful.filter((path, i) => ids[i] === blobs.get(path))])
}

/** Where git has converted one side of an edited file and not the other, the baseline gets the head's line ends. */
async function matchLineEnds(paths: string[], head: Repository, base: Repository): Promise<void> {
  const textIn = ({ root }: Repository, path: string): string => readFileSync(join(root, path), 'latin1')
  const hasCrlf = (side: Repository, path: string): boolean => textIn(side, path).includes('\r\n')
  const unlike = paths.filter((path) => hasCrlf(head, path) !== hasCrlf(base, path))
  if (unlike.length === 0) return
  const [inHead, inBase] = await Promise.all([head, base].map(convertedIn))
  const edited = new Set(await head.list(['diff-files', '--name-only', '--ignore-submodules']))
  for (const path of unlike) {
    const text = textIn(base, path)
    if (inBase.has(path)) writeFileSync(join(base.root, path), text.replaceAll('\r\n', '\n'), 'latin1')
    else if (inHead.has(path) && !edited.has(path))
      writeFileSync(join(base.root, path), text.replaceAll('\n', '\r\n'), 'latin1')
  }
}

/** The files that have LF in the index and CRLF on disk. */
async function convertedIn(repository: Repository): Promise<Set<string>> {
  const entries = await repository.list(['ls-files', '--eol'])
  return new Set(entries.flatMap((entry) => /^i\/lf +w\/crlf [^\t]*\t(.*)/s.exec(entry)?.[1] ?? []))
}

function isRegular(path: string): boolean {
  try {
    return lstatSync(path).isFile()
  } catch {
    return false
  }
}
