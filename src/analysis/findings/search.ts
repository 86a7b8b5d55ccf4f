// What the search for benchmark files found, where the user named no file or only a folder.

/** Why a file is not taken for a benchmark. */
export type Omission =
  'generator' | 'server' | 'foreign' | 'runner' | 'started' | 'helper' | 'data' | 'untimed'

/** A file that is not run. Paths are from the run's folder. */
export interface LeftOut {
  path: string
  why: Omission
}

/** Where a search that found nothing looked. */
export interface FruitlessSearch {
  /** The benchmark folders and files that exist. */
  places: string[]
  /** The commands that run the package scripts which are named for benchmarks. */
  scripts: string[]
  /** One of those that starts no file in Node, and so can only be measured as a command. */
  command?: string
  leftOut: LeftOut[]
}

/** What has to happen before the chosen files can run. */
export interface Preparation {
  /** The packages that are not installed, and the commands that install them. */
  missing: string[]
  installs: string[]
  /** The value for `--build`. */
  build?: string
}
