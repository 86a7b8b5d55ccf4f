import { mkdirSync, readdirSync, renameSync } from 'node:fs'
import { basename, dirname, join, sep } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { placeFor, placeInScratch } from '../../src/baseline/place.js'
import { tempDir, writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

const shapeOf = (path) => [path.length, path.split(sep).length]

test('a path in the scratch folder has the length and the depth of any that leaves room for it', () => {
  const names = fc.array(fc.stringMatching(/^[a-z]{1,30}$/), { minLength: 4, maxLength: 12 })
  const check = (parts) => {
    const [model, scratch] = [`/${parts.join('/')}`, '/tmp/perfrec-abcdef']
    fc.pre(model.length >= scratch.length + 2 * (parts.length - 2))
    const path = placeInScratch(model, scratch)
    expect([shapeOf(path), path.startsWith(`${scratch}/_`)]).toEqual([shapeOf(model), true])
  }
  fc.assert(fc.property(names, check), { seed: 1 })
})

test("it keeps the project's name where there is room, and where it cannot match anyway", () => {
  const models = ['/home/runner/work/library/library', '/library']
  expect(models.map((model) => basename(placeInScratch(model, '/tmp/perfrec-abcdef')))).toEqual([
    'library',
    'library',
  ])
})

test('a short path gets a folder beside it, unless that would be part of another project', () => {
  const [outer, scratch] = [tempDir(), tempDir()]
  const root = join(outer, 'app')
  mkdirSync(root)
  const added = []
  const place = () =>
    placeFor({ root, cwd: root, files: [] }, { scratch, addTemporary: (folder) => added.push(folder) })
  const beside = place()
  expect([dirname(beside), beside.length, added]).toEqual([outer, root.length, [beside]])
  writeFiles(outer, { 'package.json': '{}' })
  expect([place().startsWith(scratch), added.length]).toEqual([true, 1])
})

test.each(['a', 'var/lib/jenkins/workspace/a-long-name-of-a-job/checkout'])(
  'a task whose cost is its path has a ratio of 1 in %s, and nothing is left beside it',
  (folder) => {
    const { cwd, git, against } = project({
      [`${folder}/b.js`]: script({ x: 'process.cwd().length * process.cwd().split("/").length' }),
    })
    for (const name of ['package.json', 'node_modules']) renameSync(join(cwd, name), join(cwd, folder, name))
    git('-C', folder, 'init', '-b', 'main')
    git('-C', folder, 'add', 'b.js', 'package.json')
    git('-C', folder, 'commit', '-m', 'base')
    expect(field(against(['b.js'], {}, folder), 'ratio').x).toBe(1)
    expect(readdirSync(dirname(join(cwd, folder))).filter((name) => name !== '.gitignore')).toEqual([
      basename(folder),
    ])
  },
)
