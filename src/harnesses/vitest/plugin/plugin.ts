import { resolve } from 'node:path'
import { defaultFolder } from '../../../runs/output-folder.js'
import { packagePath } from '../../../runtime/package-path.js'

export interface VitestOptions {
  /** The run folder. The default is the variable `PERFREC_OUT`, or else a new folder under `runs`. */
  out?: string
}

/** The parts of Vitest's plugin context that are used, so that these types need no version of Vitest. */
interface Context {
  vitest: { version: string; mode?: string }
  project: { config: { runner?: string; env?: object; benchmark?: object } }
}

export interface VitestPlugin {
  name: string
  configureVitest(context: unknown): void
}

/** A Vitest plugin that records every benchmark of `vitest bench` into a run. */
export function perfrec({ out }: VitestOptions = {}): VitestPlugin {
  const folder = resolve(out ?? (process.env.PERFREC_OUT || defaultFolder()))
  const sibling = (name: string): string => packagePath(`dist/src/harnesses/vitest/plugin/${name}`)
  return {
    name: 'perfrec',
    configureVitest(context: unknown): void {
      const {
        vitest,
        project: { config },
      } = context as Context
      const major = Number.parseInt(vitest.version, 10)
      if (major < 4) throw new Error(`perfrec/vitest needs Vitest 4 or later, and this is ${vitest.version}`)
      if (major === 4 && vitest.mode !== 'benchmark') return
      config.env = { ...config.env, PERFREC_VITEST_OUT: folder }
      if (major === 4) config.runner = sibling('runner.js')
      else config.benchmark = { ...config.benchmark, provider: sibling('provider.js') }
    },
  }
}
