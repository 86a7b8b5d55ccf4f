import { copyFileSync, existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Repository, withoutGitPlaces } from './repository.js'

/**
 * Makes a checkout a repository that borrows the head's objects, since install scripts, builds and benchmarks ask
 * git where they are. What they write, such as hooks, is thrown away with it.
 */
export async function makeRepository(
  folder: string,
  index: string,
  head: Repository,
  commit: string,
): Promise<void> {
  const [format, objects, shallow, tags] = await Promise.all([
    head.run(['rev-parse', '--show-object-format']),
    head.pathOf('objects'),
    head.pathOf('shallow'),
    head.run(['for-each-ref', '--format=%(objectname) %(refname)', 'refs/tags']),
  ])
  const env = { ...withoutGitPlaces(head.env), GIT_DEFAULT_HASH: format, GIT_DEFAULT_REF_FORMAT: 'files' }
  await new Repository(folder, env).run(['init', '--quiet', '--template='])
  const own = join(folder, '.git')
  writeFileSync(join(own, 'objects/info/alternates'), `${objects}\n`)
  if (existsSync(shallow)) copyFileSync(shallow, join(own, 'shallow'))
  if (tags !== '') writeFileSync(join(own, 'packed-refs'), `${tags}\n`)
  writeFileSync(join(own, 'HEAD'), `${commit}\n`)
  copyFileSync(index, join(own, 'index'))
}
