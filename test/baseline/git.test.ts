// The checkouts that people and CI make. Remotes are folders, and each task states a cost that it finds in the tree.
import { execFileSync, execSync } from 'node:child_process'
import { chownSync, cpSync, existsSync, readFileSync, renameSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { runInProcess } from '../support/in-process.js'
import { CLEAN_ENV, lacks, perfrec, tempDir, writeFiles } from '../support/index.js'
import { advised, field, project, script } from '../support/project.js'

const USING_LIB = script({ x: 'ms' }, { before: 'import ms from "./lib.js"' })
const reading = (file) =>
  script(
    { x: 'size' },
    { before: `import fs from 'node:fs'; const size = fs.readFileSync('${file}').length` },
  )

/** A repository with settings of its own in place of the user's. */
function repository(files, settings = '', more = {}) {
  const made = project(files)
  const config = `[user]\nname = test\nemail = test@example.invalid\n[init]\ndefaultBranch = main\n[protocol "file"]\nallow = always
[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n${settings}`
  const env = {
    GIT_CONFIG_GLOBAL: join(writeFiles(tempDir(), { config }), 'config'),
    GIT_CONFIG_NOSYSTEM: '1',
    ...more,
  }
  const at = (cwd) => {
    const sh = (command, own = {}) =>
      execSync(command, { cwd, env: { ...CLEAN_ENV, ...env, ...own }, encoding: 'utf8', stdio: 'pipe' })
    const against = (ref, flags = ['b.js'], own = {}) =>
      runInProcess(
        [
          ...flags,
          '--against',
          ref,
          '--out',
          'out',
          '--overwrite',
          '--warmup',
          '1ms',
          '--budget',
          '1ms',
          '--processes',
          '1',
          '--measure-all',
        ],
        { cwd, env: { ...env, ...own } },
      )
    return {
      cwd,
      sh,
      against,
      ratio: (...args) => field(against(...args), 'ratio').x,
      commit(changed = {}) {
        writeFiles(cwd, changed)
        sh('git add -A && git commit --allow-empty -m change')
      },
      /** Runs the command that a message gives. */
      follow: (message) => sh(/run "(git [^"]*)" first/.exec(message)[1]),
    }
  }
  const origin = at(made.cwd)
  origin.sh('git init')
  const clone = (flags, own) => {
    const copy = at(tempDir())
    copy.sh(`git clone ${flags} file://${made.cwd} .`, own)
    cpSync(join(made.cwd, 'node_modules'), join(copy.cwd, 'node_modules'), {
      recursive: true,
      verbatimSymlinks: true,
    })
    return copy
  }
  return { ...origin, env, at, clone }
}

describe('the merge base', () => {
  /** Since the branch left it, main has gone from 4 to 1. */
  function forked() {
    const repo = repository({ 'b.js': USING_LIB })
    repo.commit({ 'lib.js': 'export default 4' })
    repo.sh('git branch topic')
    repo.commit({ 'lib.js': 'export default 1' })
    repo.sh('git checkout topic')
    repo.commit({ 'notes.md': '' })
    return repo
  }

  test('is main..., and the tip of main warns with that advice', () => {
    const { against, ratio } = forked()
    const tip = against('main')
    expect([field(tip, 'ratio').x, tip.warnings]).toEqual([
      expect.closeTo(4),
      [expect.stringContaining('main has 1 commit that the head lacks')],
    ])
    const advisedRun = against(advised(tip.warnings[0])[1])
    expect([field(advisedRun, 'ratio').x, advisedRun.warnings, ratio('main...HEAD')]).toEqual([1, [], 1])
  })

  test('of a merged main is its tip, without a warning', () => {
    const { against, sh } = forked()
    sh('git merge main -m merge')
    expect(['main', 'main...'].map((ref) => against(ref).json())).toMatchObject(
      Array(2).fill({ warnings: [], benchmarks: [{ ratio: 1, base: { value: 1e6 } }] }),
    )
  })

  test.each([
    ['that lacks main', '--depth 1'],
    ['that has only its tip', '--depth 1 --no-single-branch'],
  ])('is found in a shallow clone %s, after one message', (_, flags) => {
    const { against, follow, ratio } = forked().clone(flags)
    follow(against('main...').stderr)
    expect(ratio('main...')).toBe(1)
  })

  test('of unrelated histories is refused', () => {
    const { against, sh, commit } = forked()
    sh('git checkout --orphan apart')
    commit()
    expect(against('main...').stderr).toBe('main and HEAD have no commit in common')
  })
})

describe('files that git calls equal have equal bytes', () => {
  const TEXT = { 'b.js': reading('data.txt'), 'data.txt': 'a\nb\n' }

  test.each([
    ['with autocrlf', '[core]\nautocrlf = true', {}, {}],
    ['with attributes in the head alone', '', {}, { '.gitattributes': '*.txt text eol=crlf' }],
    [
      'with attributes in the base alone',
      '',
      { '.gitattributes': '*.txt text eol=crlf' },
      { '.gitattributes': '' },
    ],
    [
      'with a filter',
      '[filter "pad"]\nsmudge = sed s/a/aaaa/\nclean = sed s/aaaa/a/',
      { '.gitattributes': '*.txt filter=pad' },
      {},
    ],
  ])('%s', (_, settings, base, head) => {
    const { commit, cwd, against } = repository({ ...TEXT, ...base }, settings)
    commit()
    writeFiles(cwd, head)
    expect(against('HEAD').json()).toMatchObject({ warnings: [], benchmarks: [{ ratio: 1 }] })
  })

  test('and an edited file has the line ends of the head', () => {
    const { commit, cwd, ratio } = repository(TEXT, '[core]\nautocrlf = true')
    commit()
    writeFiles(cwd, { 'data.txt': 'c\nd\n' })
    expect(ratio('HEAD')).toBe(1)
  })

  test('but an edit that git is told to overlook is still an edit', () => {
    const { commit, cwd, sh, ratio } = repository({ 'b.js': USING_LIB, 'lib.js': 'export default 1' })
    commit()
    sh('git update-index --assume-unchanged lib.js')
    writeFiles(cwd, { 'lib.js': 'export default 3' })
    expect(ratio('HEAD')).toBeCloseTo(3)
  })
})

describe.skipIf(lacks('git', 'lfs', 'version'))('LFS', () => {
  function tracked() {
    const repo = repository({ 'b.js': reading('data.bin'), 'other.js': script({ x: 1 }) })
    repo.sh('git lfs install --skip-repo && git lfs track "*.bin"')
    repo.commit({ 'data.bin': 'a'.repeat(1000) })
    repo.commit({ 'data.bin': 'a'.repeat(3000) })
    repo.commit({ 'notes.md': '' })
    return repo
  }

  test('a clone without its files fetches none, and reading a pointer is a warning', () => {
    const { against, cwd, sh } = tracked().clone('', { GIT_LFS_SKIP_SMUDGE: '1' })
    expect(against('HEAD~2', ['other.js']).json().warnings).toEqual([])
    const [warning] = against('HEAD~1').warnings
    expect(existsSync(join(cwd, '.git/lfs/objects')) ? sh('find .git/lfs/objects -type f') : '').toBe('')
    sh(/run (git .*)/.exec(warning)[1])
    expect(against('HEAD~1').json()).toMatchObject({ warnings: [], benchmarks: [{ base: { value: 3e9 } }] })
  })

  test("a clone with its files gets the baseline's too, or cannot pass", () => {
    const origin = tracked()
    const { against, ratio, sh } = origin.clone('')
    sh('git remote set-url origin file:///nowhere')
    const cutOff = against('HEAD~2').json()
    const { message } = cutOff.findings.find(({ code }) => code === 'lfs-pointer')
    sh(`git remote set-url origin file://${origin.cwd} && ${/run (git .*)/.exec(message)[1]}`)
    sh('git remote set-url origin file:///nowhere')
    expect(ratio('HEAD~2')).toBeCloseTo(3)
  })
})

describe('a sparse, partial clone', () => {
  function sparse() {
    const pages = (text) =>
      Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`site/${i}.md`, `${text} ${i}`]))
    const origin = repository({ 'b.js': USING_LIB })
    origin.commit({ 'lib.js': 'export default 1', 'a.md': 'old', ...pages('old') })
    origin.commit({ 'lib.js': 'export default 3', 'a.md': 'new', ...pages('new') })
    return { origin, ...origin.clone('--depth 2 --filter=blob:none --sparse') }
  }

  test('fetches once, and nothing outside its cone', () => {
    const { ratio, sh } = sparse()
    const missing = () => sh('git rev-list --objects --missing=print HEAD').match(/^\?/gm).length
    const [before, GIT_TRACE] = [missing(), join(tempDir(), 'trace')]
    expect(ratio('HEAD^1', ['b.js'], { GIT_TRACE })).toBeCloseTo(3)
    expect([
      readFileSync(GIT_TRACE, 'utf8').match(/built-in: git.* fetch /g).length,
      before - missing(),
    ]).toEqual([1, 2])
  })

  test("without its remote gives git's message, and the command to run while it has one", () => {
    const { origin, against, ratio, sh, follow } = sparse()
    sh('git remote set-url origin file:///nowhere')
    const { stderr } = against('HEAD^1')
    expect(stderr).toContain('does not appear to be a git repository')
    const whole = origin.clone(`--depth 2 --sparse ${/--filter=[^,]+/.exec(stderr)[0]}`)
    whole.sh('git remote set-url origin file:///nowhere')
    expect(whole.ratio('HEAD^1')).toBeCloseTo(3)
    sh(`git remote set-url origin file://${origin.cwd}`)
    follow(stderr)
    sh('git remote set-url origin file:///nowhere')
    expect(ratio('HEAD^1')).toBeCloseTo(3)
  })
})

describe('a submodule that was moved on', () => {
  function bumped() {
    const origin = repository({ 'b.js': script({ x: 'ms' }, { before: 'import ms from "./vendor/lib.js"' }) })
    const inner = origin.at(tempDir())
    inner.sh('git init')
    inner.commit({ 'lib.js': 'export default 1' })
    origin.sh(`git submodule add file://${inner.cwd} vendor`)
    origin.commit()
    for (const ms of [2, 3]) inner.commit({ 'lib.js': `export default ${ms}` })
    origin.sh('git -C vendor pull')
    origin.commit()
    return origin
  }

  test('is fetched in a shallow clone by the command in the message', () => {
    const { sh, against, follow, ratio } = bumped().clone('--depth 2')
    sh('git submodule update --init --depth 1')
    follow(against('HEAD^1').stderr)
    expect(ratio('HEAD^1')).toBeCloseTo(3)
  })

  test("cannot pass while the head still has the baseline's commit checked out", () => {
    const { sh, against, ratio } = bumped()
    sh('git -C vendor checkout HEAD~2')
    const stale = against('HEAD^1', ['b.js', '--processes', '2'])
    expect(stale.json().decided).toBe(false)
    sh(/run (git .*)/.exec(stale.warnings[0])[1])
    expect(ratio('HEAD^1')).toBeCloseTo(3)
  })
})

test("a linked worktree's hook finds the repository from a folder within it", () => {
  const repo = repository({ 'pkg/b.js': USING_LIB, 'pkg/lib.js': 'export default 1' })
  repo.commit()
  const linked = join(tempDir(), 'linked')
  repo.sh(`git worktree add -b topic ${linked} && cp -R node_modules ${linked}`)
  writeFiles(linked, { 'pkg/lib.js': 'export default 3' })
  const GIT_DIR = join(repo.cwd, '.git/worktrees/linked')
  const inHook = { GIT_DIR, GIT_INDEX_FILE: join(GIT_DIR, 'index') }
  expect(repo.at(join(linked, 'pkg')).ratio('main', ['b.js'], inHook)).toBeCloseTo(3)
})

test('a repository that only the variables name is found', () => {
  const repo = repository({ 'b.js': USING_LIB, 'lib.js': 'export default 1' })
  repo.commit()
  const GIT_DIR = join(tempDir(), 'git')
  renameSync(join(repo.cwd, '.git'), GIT_DIR)
  writeFiles(repo.cwd, { 'lib.js': 'export default 3' })
  expect(repo.ratio('main', ['b.js'], { GIT_DIR, GIT_WORK_TREE: repo.cwd })).toBeCloseTo(3)
})

test("where git refuses or is missing, the error says so, and git's advice works", () => {
  const { commit, against, cwd, sh, ratio } = repository({ 'b.js': script({ x: 1 }) })
  commit()
  expect(against('main', ['b.js'], { PATH: tempDir() }).stderr).toContain('git is not installed')
  const isRoot = process.geteuid() === 0
  if (isRoot) chownSync(cwd, 65534, 65534)
  const foreign = isRoot ? {} : { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' }
  const { stderr } = against('main', ['b.js'], foreign)
  expect(stderr).toContain('dubious ownership')
  sh(/git config --global .*/.exec(stderr)[0])
  expect(ratio('main')).toBe(1)
})

const RECENT = { PATH: [process.env.RECENT_GIT, process.env.PATH].filter(Boolean).join(delimiter) }
const hasReftable = () =>
  execFileSync('sh', ['-c', 'git init -h || :'], { env: RECENT, encoding: 'utf8' }).includes('ref-format')

test.skipIf(!process.env.CI && !hasReftable())('the runs of a reftable repository have their commits', () => {
  const repo = repository({ 'b.js': USING_LIB, 'lib.js': 'export default 1' }, '', {
    ...RECENT,
    GIT_DEFAULT_REF_FORMAT: 'reftable',
  })
  repo.commit()
  repo.commit({ 'lib.js': 'export default 3' })
  const args = ['run', 'b.js', '--against', 'HEAD^', '--out', 'out', '--processes', '1', '--warmup', '1ms']
  perfrec(args, { cwd: repo.cwd, env: repo.env })
  const history = perfrec(['history', 'out/head', 'out/base', '--format', 'json'], {
    cwd: repo.cwd,
    env: repo.env,
  }).json()
  expect([existsSync(join(repo.cwd, '.git/reftable')), history.runs.map(({ commit }) => commit)]).toEqual([
    true,
    repo.sh('git rev-list --reverse HEAD').trim().split('\n'),
  ])
})

test('paths that lead to the project through a link, as /tmp does on macOS, are its own', () => {
  const { commit, cwd, against } = repository({
    'b.js': USING_LIB,
    'lib.js': 'export default 1',
    '.gitignore': 'node_modules\nout\ndata',
    'data/a': '',
  })
  commit()
  writeFiles(cwd, { 'lib.js': 'export default 3' })
  const link = join(tempDir(), 'link')
  symlinkSync(cwd, link)
  const result = against('main', [
    join(link, 'b.js'),
    '--copy',
    join(link, 'data'),
    '--setup',
    'test -f data/a',
  ])
  expect([field(result, 'ratio').x, result.warnings]).toEqual([expect.closeTo(3), []])
})
