// Git LFS. A checkout is written with pointers, and gets content only where the head has that too.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { messageOf } from '../../runtime/errors.js'
import type { Repository } from './repository.js'

/** The specification's limit. */
const MOST_POINTER_BYTES = 1024

export function isLfsPointer(path: string): boolean {
  try {
    const stats = statSync(path)
    const isSmall = stats.isFile() && stats.size < MOST_POINTER_BYTES
    return isSmall && /^version https:\/\/git-lfs\.\S+\r?\noid sha256:/.test(readFileSync(path, 'latin1'))
  } catch {
    return false
  }
}

/** Gets the content of those `differing` files that are pointers only in the baseline. `all` are its files. */
export async function fetchLikeHead(
  differing: string[],
  all: string[],
  head: Repository,
  base: Repository,
  onNotice: (message: string) => void,
): Promise<void> {
  const isPointer = ({ root }: Repository, path: string): boolean => isLfsPointer(join(root, path))
  const pointers = differing.filter((path) => isPointer(base, path) && !isPointer(head, path))
  if (pointers.length === 0) return
  // A file that the head lacks goes by the others.
  const isSkipped = all.some((path) => isPointer(head, path))
  const wanted = pointers.filter((path) => !isSkipped || existsSync(join(head.root, path)))
  const texts = wanted.map((path) => readFileSync(join(base.root, path)))
  for (const path of wanted) rmSync(join(base.root, path))
  try {
    await base
      .with({ GIT_LFS_SKIP_SMUDGE: '0' })
      .run(['checkout-index', '-u', '-z', '--stdin'], wanted.join('\0'))
  } catch (error) {
    // No benchmark may need them. One that reads a pointer gets a finding.
    for (const [i, path] of wanted.entries())
      if (!existsSync(join(base.root, path))) writeFileSync(join(base.root, path), texts[i])
    onNotice(`the baseline has pointers in place of some LFS files; ${messageOf(error)}`)
  }
}
