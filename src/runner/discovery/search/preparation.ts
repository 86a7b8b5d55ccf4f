// Finds what the chosen files need before they can run: installs, and the steps that their scripts take first.
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Preparation } from '../../../analysis/findings/search.js'
import { Builds } from '../../../baseline/builds/builds.js'
import { findInstalled } from '../../../baseline/files.js'
import { findProjects, installCommand, managerOf } from '../../../baseline/projects.js'
import type { Tree } from '../../../baseline/trees.js'
import { packageName } from '../../../runtime/imports.js'
import { dependenciesOf, localPath, readManifest } from '../../../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../../../runtime/paths.js'
import { moduleAt } from '../detect-harness.js'
import type { Chosen } from './search.js'

const NOT_FOUND = /Cannot find (?:package|module) '([^./].*?)'(?: imported from |\s+Require stack:\s+- )(.+)/

/** `failures` has the output of scripts that failed, which shows the packages that their text does not. */
export function preparationOf(chosen: Chosen[], tree: Tree, failures: string[] = []): Preparation {
  const notFound = failures.flatMap((output) => {
    const [, name, importer] = NOT_FOUND.exec(output) ?? []
    return name === undefined ? [] : { name: packageName(name), importer }
  })
  const lacking = [...chosen.flatMap(({ traits }) => traits.packages), ...notFound].flatMap(
    ({ name, importer }) => {
      const folders = foldersUp(dirname(importer))
      // Under Plug'n'Play, only a process of the project can tell.
      if (findInstalled(name, dirname(importer)) || folders.some((at) => existsSync(join(at, '.pnp.cjs'))))
        return []
      const folder = folders.find((at) => isInside(at, tree.root) && name in dependenciesOf(readManifest(at)))
      return folder === undefined ? [] : { name, folder }
    },
  )
  const steps = [...new Set(chosen.flatMap((each) => each.steps))].join(' && ') || undefined
  if (lacking.length === 0) return { missing: [], installs: [], build: steps }
  const projects = findProjects(tree.root, tree.files)
  const installs = lacking.map(({ folder }) => {
    const project = projects.find(({ packages }) => packages.includes(pathFrom(tree.root, folder)))
    const at = project === undefined ? folder : join(tree.root, project.folder)
    return installCommand(at, managerOf(at), tree.cwd)
  })
  const linked = lacking.flatMap(({ name, folder }) => {
    const path = localPath(dependenciesOf(readManifest(folder))[name])
    return path === undefined ? [] : join(folder, path)
  })
  return {
    missing: [...new Set(lacking.map(({ name }) => name))],
    installs: [...new Set(installs)],
    build: steps ?? buildFor([...linked, ...chosen.flatMap(({ traits }) => traits.library)], tree),
  }
}

/** The command that builds those of the imported `paths` which are no sources, so that one message can name it too. */
function buildFor(paths: string[], tree: Tree): string | undefined {
  const builds = new Builds(tree)
  const outputs = paths
    .map((path) => moduleAt(path) ?? join(path, 'index.js'))
    .filter((path) => isInside(path, tree.root))
    .map((path) => pathFrom(tree.root, path))
    .filter((file) => !builds.tracked.has(file))
  return outputs.length > 0 && tree.files.length > 0 ? builds.commandFor(outputs) : undefined
}
