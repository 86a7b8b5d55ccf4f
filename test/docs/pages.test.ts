import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { marked } from 'marked'
import { expect, test } from 'vitest'
import { blocksOf, PAGES, tokensOf } from '../support/docs.js'
import { projectWith } from '../support/harnesses.js'
import { ROOT, writeFiles } from '../support/index.js'

function linksOf(page) {
  const links = []
  marked.walkTokens(tokensOf(page), ({ href }) => void (href && !/^https:/.test(href) && links.push(href)))
  return links.map((link) => {
    const [path, anchor] = link.split('#')
    return { link, anchor, target: path === '' ? page : join(dirname(page), path) }
  })
}

const anchorsOf = (page) =>
  tokensOf(page)
    .filter(({ type }) => type === 'heading')
    .map(({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )

test.each(PAGES)('the links and source paths in %s lead somewhere', (page) => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
  expect(linksOf(page).filter(isBroken)).toEqual([])
  if (!/CONTRIBUTING|architecture/.test(page)) return
  const paths = readFileSync(join(ROOT, page), 'utf8').match(
    /(?<=`)(?:src|test|scripts|bench)\/[\w./-]+(?=`)/g,
  )
  expect(paths.filter((path) => !existsSync(join(ROOT, path)) && !/toybench|format-N/.test(path))).toEqual([])
})

test('the README links to every page', () => {
  const linked = linksOf('README.md').map(({ target }) => target)
  expect(PAGES.filter((page) => !['README.md', ...linked].includes(page))).toEqual([])
})

test("the manual's snippets have their imports, and fit the package's types", () => {
  const snippets = PAGES.filter((page) => page !== 'CONTRIBUTING.md').flatMap((page) =>
    blocksOf(page)
      .filter(({ lang, file, edits }) => ['ts', 'js'].includes(lang) && !file && !edits)
      .map(({ text }, i) => [`${page.replace('docs/', '')}-${i}.ts`, text]),
  )
  const packages = ['perfrec', 'tinybench', 'vitest', 'pino', '@opentelemetry', '@types']
  const { cwd } = projectWith(
    Object.fromEntries(packages.map((name) => [name, name])),
    Object.fromEntries(snippets),
  )
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    types: ['node'],
    skipLibCheck: true,
  }
  writeFiles(cwd, { 'tsconfig.json': JSON.stringify({ compilerOptions }) })
  const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), { cwd, encoding: 'utf8' })
  expect(snippets.length).toBeGreaterThan(10)
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})

test("the questions' task of 1 ns runs, and so does the README's recorder", () => {
  const scripts = ['docs/faq.md', 'README.md'].map(
    (page) => blocksOf(page).find(({ lang }) => lang === 'js').text,
  )
  const { run } = projectWith(
    { perfrec: 'perfrec', tinybench: 'tinybench' },
    { 'a.js': scripts[0], 'b.js': scripts[1] },
  )
  const { benchmarks } = run(['a.js', 'b.js', '--processes', '1']).json()
  expect(benchmarks.map(({ name }) => name).sort()).toEqual(['measured', 'optimized away', 'parse'])
})
