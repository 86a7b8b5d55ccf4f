// The sentences about the search for benchmark files.
import type { FruitlessSearch, LeftOut, Omission, Preparation } from '../../analysis/findings/search.js'
import { shellWord } from '../../runtime/shell.js'
import { listed } from '../../text/lists.js'

/** In the order of how likely the user wants such a file after all. */
const OMISSIONS: Record<Omission, string> = {
  generator: 'prepares, writes or deletes files',
  untimed: 'no harness or timing seen',
  runner: 'only starts others',
  started: 'started by another',
  server: 'a server',
  foreign: 'not for Node',
  helper: 'a helper',
  data: 'data',
}

/** A chosen file, with the words that a package script adds to its start. */
interface Chosen {
  path: string
  /** The command that runs that script. */
  script?: string
}

export function chosenText(chosen: Chosen[]): string {
  const names = chosen.map(({ path, script }) =>
    script === undefined ? path : `${path} (as in "${script}")`,
  )
  return `found no *.bench.* file, and chose ${listed(names, 10)}`
}

export function leftOutText(leftOut: LeftOut[]): string {
  const groups = Object.entries(OMISSIONS)
    .map(([kind, text]) => ({
      text,
      paths: leftOut.filter(({ why }) => why === kind).map(({ path }) => path),
    }))
    .filter(({ paths }) => paths.length > 0)
  const reasons = groups.map(({ text, paths }) => `${listed(paths)} (${text})`)
  return `left out ${reasons.join('; ')}. To run such a file, name it: perfrec run FILE`
}

export function fruitlessText({ places, scripts, command, leftOut }: FruitlessSearch): string {
  const inPlaces =
    places.length > 0 ? `no benchmark in ${listed(places, 5)}` : 'no bench, benchmark or benchmarks folder'
  const inScripts =
    scripts.length > 0
      ? `no benchmark file in ${listed(
          scripts.map((script) => `"${script}"`),
          5,
        )}`
      : 'no bench or perf script in package.json'
  const found = `found no *.bench.* file, ${inPlaces}, and ${inScripts}`
  const omitted = leftOut.length > 0 ? `${found}; ${leftOutText(leftOut)}` : found
  if (command !== undefined)
    return `${omitted}. To judge the figures that the script prints, pass --command ${shellWord(command)} --reported`
  const untimed = leftOut.find(({ why }) => why === 'untimed')
  if (untimed !== undefined)
    return `${omitted}. To time one as a whole, pass --command ${shellWord(`node ${shellWord(untimed.path)}`)}`
  return leftOut.length > 0
    ? omitted
    : `${found}; name a script to run, or set "files" in perfrec.config.json`
}

export function emptyFolderText(folder: string, leftOut: LeftOut[]): string {
  return `found no benchmark in ${folder}; ${leftOutText(leftOut)}`
}

export function uninstalledText({ missing, installs, build }: Preparation): string {
  const cause = `the benchmarks need ${listed(missing)}, which ${missing.length > 1 ? 'are' : 'is'} not installed`
  return `${cause}; first run \`${installs.join(' && ')}\`${build === undefined ? '' : `, then pass --build ${shellWord(build)}`}`
}

/** `failed` is a script that did not run without the steps in `build`. */
export function unpreparedText(build: string, failed?: string): string {
  const lead = failed === undefined ? 'perfrec does not run the steps' : `${failed} fails without the steps`
  return `${lead} that package.json has before the benchmarks; to run them on each side, pass --build ${shellWord(build)}`
}
