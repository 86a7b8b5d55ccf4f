import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import { enteredAt, rebasePath } from '../runtime/paths.js'

/** Points the checkout's own links away from the head, where they name it by an absolute path. */
export function redirectLinks(files: string[], head: string, base: string): void {
  for (const link of files
    .map((file) => join(base, file))
    .filter((path) => lstatSync(path).isSymbolicLink())) {
    const named = readlinkSync(link)
    const target = isAbsolute(named) ? rebasePath(enteredAt(named, head), head, base) : undefined
    if (target === undefined) continue
    rmSync(link)
    symlinkSync(target, link)
  }
}

/** A workspace that a folder has its own copy of, but that Node would find through a link in a tree around it. */
export function borrowedWorkspace(folder: string): string | undefined {
  for (let above = dirname(folder); above !== dirname(above); above = dirname(above)) {
    const modules = join(above, 'node_modules')
    const names = (existsSync(modules) ? readdirSync(modules) : []).flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(modules, name)).map((inner) => `${name}/${inner}`) : [name],
    )
    const borrowed = names.find((name) => {
      if (!existsSync(join(modules, name)) || existsSync(join(folder, 'node_modules', name))) return false
      const real = realpathSync(join(modules, name))
      const own =
        real.includes('node_modules') || rebasePath(real, folder, folder)
          ? undefined
          : rebasePath(real, above, folder)
      return own !== undefined && existsSync(join(own, 'package.json'))
    })
    if (borrowed !== undefined) return borrowed
  }
  return undefined
}

/** Puts a link to a folder at `link`, in place of what is there. On Windows, a junction needs no privilege. */
export function linkFolder(folder: string, link: string): void {
  rmSync(link, { recursive: true, force: true })
  mkdirSync(dirname(link), { recursive: true })
  symlinkSync(folder, link, 'junction')
}
