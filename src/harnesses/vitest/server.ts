// The program that holds one Vitest. It reads the config and compiles modules, and runs no benchmark.

import { writeSync } from 'node:fs'
import { createRequire } from 'node:module'
import { Socket } from 'node:net'
import { dirname, join, resolve, sep } from 'node:path'
import { readManifest } from '../../runtime/manifests.js'
import { isInside } from '../../runtime/paths.js'
import { importEntry, majorOf } from './package.js'
import {
  contextOf,
  envFilesOf,
  fetchModule,
  nodeOptionsOf,
  projectName,
  type VitestProject,
} from './project.js'
import {
  type Fetched,
  type FileTarget,
  type ModuleRequest,
  moduleKey,
  type Questions,
  SETTINGS,
  type Setup,
  serve,
} from './wire.js'

interface Specification {
  moduleId: string
  project: VitestProject & { workspaceProject?: VitestProject }
}

interface Vitest {
  config: VitestProject['config']
  projects: VitestProject[]
  globTestSpecifications?(): Promise<Specification[]>
  globTestSpecs?(): Promise<Specification[]>
  initializeGlobalSetup(specifications: unknown[]): Promise<void>
  close(): Promise<void>
}

const {
  cwd,
  config,
  root,
  options: flags,
  file: firstFile,
  socket,
}: Setup & { file?: string; socket: string } = JSON.parse(process.env[SETTINGS] as string)
const variables = {
  TEST: 'true',
  VITEST: 'true',
  VITEST_MODE: 'RUN',
  NODE_ENV: process.env.NODE_ENV || 'test',
}
Object.assign(process.env, variables)

function findVitest(): string | undefined {
  for (const from of [firstFile, join(cwd, 'package.json')]) {
    try {
      if (from !== undefined) return dirname(dirname(createRequire(from).resolve('vitest/node')))
    } catch {
      // The next place may have it.
    }
  }
  return undefined
}

let vitest: Vitest | undefined

async function start(): Promise<Questions> {
  const folder = findVitest()
  if (folder === undefined) {
    const absent = (): Promise<never> => Promise.reject(new Error("Cannot find package 'vitest'"))
    return { files: async () => [], starts: absent, context: absent, module: absent }
  }
  const major = majorOf(folder)
  if (major < 2) throw new Error(`this is Vitest ${major}, and perfrec run needs 2 or later`)
  const { createVitest } = await importEntry<{
    createVitest(mode: string, options: object): Promise<Vitest>
  }>(folder, './node')
  const options = { ...flags, config, root, ...(major >= 5 && { benchmarkOnly: true }) }
  vitest = await createVitest('benchmark', {
    ...options,
    watch: false,
    run: true,
    api: false,
    coverage: { enabled: false },
  })
  return questionsFor(vitest, folder)
}

async function questionsFor(vitest: Vitest, folder: string): Promise<Questions> {
  const projects = vitest.projects.filter((project) => project.config.benchmark?.enabled !== false)
  const included = ((await (vitest.globTestSpecifications ?? vitest.globTestSpecs)?.call(vitest)) ?? [])
    .map(({ moduleId, project }) => ({
      file: resolve(moduleId),
      project: project.workspaceProject ?? project,
    }))
    .filter(({ project }) => projects.includes(project))
  const inNode = (project: VitestProject): boolean => project.config.browser?.enabled !== true
  const projectOf = ({ project }: FileTarget): VitestProject =>
    projects.find((each) => projectName(each) === project && inNode(each)) as VitestProject
  const fetched = new Map<string, Map<string, Fetched>>()
  const fetchedFor = ({ project, file }: FileTarget): Map<string, Fetched> => {
    const modules = fetched.get(project + file) ?? new Map<string, Fetched>()
    fetched.set(project + file, modules)
    return modules
  }
  return {
    files: async () => included.map(({ file }) => file),
    async starts(file: string, force: boolean): ReturnType<Questions['starts']> {
      const nearest = projects
        .filter((each) => isInside(file, each.config.root))
        .sort((a, b) => b.config.root.length - a.config.root.length)
      const chosen = force
        ? [nearest[0] ?? projects[0]]
        : included.filter((each) => each.file === file).map(({ project }) => project)
      if (chosen.length > 0 && !chosen.some(inNode))
        throw new Error('its project runs in a browser, and only Node is measured')
      const runnable = chosen.filter(inNode)
      await vitest.initializeGlobalSetup(
        runnable.map((each) => (each.createSpecification ?? each.createSpec)?.call(each, file)),
      )
      return runnable.map((project) => ({
        project: projectName(project),
        nodeOptions: nodeOptionsOf(project, vitest.config),
        reads: envFilesOf(project),
        version: String(readManifest(folder).version),
        // With what the config and a global setup have put into the variables.
        env: { ...process.env, ...vitest.config.env, ...project.config.env },
      }))
    },
    context: async (target) => ({
      ...contextOf(projectOf(target), target.file),
      vitest: folder,
      modules: fetchedFor(target),
    }),
    async module(target: FileTarget, request: ModuleRequest): Promise<Fetched> {
      const module = await fetchModule(projectOf(target), {
        ...request,
        specifier: request.specifier.replaceAll(sep, '/'),
      })
      fetchedFor(target).set(moduleKey(request), module)
      return module
    },
  }
}

const questions = start()
// Whatever fails is the answer to some question.
process.on('unhandledRejection', () => {})
serve(socket, questions, () => {
  // On Windows, a write to this pipe would wait for a read that is under way, so reading begins only after it.
  writeSync(3, 'listening')
  new Socket({ fd: 3 })
    .on('error', () => {})
    .on('close', () => void Promise.resolve(vitest?.close()).finally(() => process.exit()))
    .resume()
})
