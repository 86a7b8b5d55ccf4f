// The licences of the packages that esbuild puts into a bundle.
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Metafile } from 'esbuild'

interface Licensed {
  name: string
  root: string
  files: string[]
}

/** The packages of which some code is in the output. */
function bundledPackages({ outputs }: Metafile): Licensed[] {
  const roots = Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [])
  return [...new Set(roots)].sort().map((root) => {
    const name = root.replace(/^.*node_modules\//, '')
    const files = readdirSync(root).filter((file) => /^(licen[cs]e|copying|notice)\b/i.test(file))
    if (files.length === 0)
      throw new Error(`${name} is bundled, but ${root} has no licence file to ship with it`)
    return { name, root, files }
  })
}

/** Copies each package's licence files to `folder/NAME`. */
export function copyLicences(metafile: Metafile, folder: string): void {
  for (const { name, root, files } of bundledPackages(metafile))
    for (const file of files) cpSync(join(root, file), join(folder, name, file))
}

/** The licences as one text, for a bundle that travels without the package. Each stands once, under its packages. */
export function licenceText(metafile: Metafile): string {
  const names = new Map<string, string[]>()
  for (const { name, root, files } of bundledPackages(metafile)) {
    const text = files.map((file) => readFileSync(join(root, file), 'utf8').trim()).join('\n\n')
    names.set(text, [...(names.get(text) ?? []), name])
  }
  return [...names].map(([text, all]) => `== ${all.join(', ')} ==\n\n${text}\n`).join('\n')
}
