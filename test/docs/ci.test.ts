import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parse } from 'yaml'
import { blocksOf, terminal } from '../support/docs.js'
import { lacks, tempDir, writeFiles } from '../support/index.js'
import { script } from '../support/project.js'

const BLOCKS = blocksOf('docs/ci.md')
const FILES = Object.fromEntries(BLOCKS.map(({ file, text }) => [file, `${text}\n`]))
const commandsWith = (words) => BLOCKS.find(({ lang, text }) => lang === 'sh' && text.includes(words)).text

/** The shell steps of a workflow's job. GitHub sets pipefail only where bash is asked for by name. */
const stepsOf = (file, job) =>
  parse(FILES[`.github/workflows/${file}`])
    .jobs[job].steps.filter(({ run }) => run)
    .map(({ run, shell }) => (shell === 'bash' ? `set -o pipefail; ${run}` : run))

/** A repository `origin` with a commit for each time in milliseconds, and a terminal in a clone of it. */
async function cloneOf(times, flags = '') {
  const folder = writeFiles(tempDir(), {
    'origin/package.json': '{ "type": "module" }',
    'origin/.gitignore': 'node_modules\nruns\n',
    'origin/perfrec.config.json': '{ "warmup": "1ms", "budget": "1ms" }',
    'origin/a.bench.js': script({ parse: 'ms' }, { before: "import { ms } from './cost.js'" }),
  })
  const session = terminal(join(folder, 'origin'))
  const commits = times.map(
    (ms, i) => `echo 'export const ms = ${ms}' > cost.js; git add .; git commit -m c${i}`,
  )
  await session.run(
    `git init -b main; ${commits.join('; ')}; git clone ${flags} "file://$PWD" ../clone; cd ../clone`,
  )
  return { session, folder, read: (path) => readFileSync(join(folder, 'clone', path), 'utf8') }
}

/** Each step starts in the same folder. */
async function statusesOf(session, steps, env) {
  const statuses = []
  for (const step of steps) statuses.push((await session.run(`(${step})`, env)).status)
  return statuses
}

test("GitHub's check fails a slower head in a shallow clone, and leaves a comment and a report", async () => {
  const { session, folder, read } = await cloneOf([1, 1.1, 4], '--depth 2')
  const env = { GITHUB_STEP_SUMMARY: join(folder, 'summary') }
  expect(await statusesOf(session, stepsOf('performance.yml', 'compare'), env)).toEqual([0, 1, 0])
  expect(read('runs/comment.md')).toMatch(/^\*\*Failed: 1 slower/)
  expect(read('../summary')).toContain('| parse |')
  expect(read('runs/report.html')).toContain('parse')
})

test("GitLab's job fetches its base, and reports a slower benchmark as a failed test", async () => {
  const { session, read } = await cloneOf([1, 4], '--depth 1')
  const { script: lines, after_script, artifacts } = parse(FILES['.gitlab-ci.yml']).performance
  const env = {
    CI_MERGE_REQUEST_DIFF_BASE_SHA: (await session.run('git -C ../origin rev-parse HEAD^')).stdout.trim(),
  }
  expect((await session.run(lines.join('\n'), env)).status).toBe(1)
  expect(read(artifacts.reports.junit)).toContain('<failure')
  expect(await session.run(after_script.join('\n'))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Failed: 1 slower/),
  })
  expect(read('runs/report.html')).toContain('parse')
})

test('runs are kept on a branch, and each job shows their history', async () => {
  const { session, folder, read } = await cloneOf([1, 2])
  expect((await session.run(commandsWith('commit-tree'))).status).toBe(0)
  for (const [job, ref] of ['main^', 'main'].entries()) {
    const checkout = `git clone -q ../origin ../job${job}; cd ../job${job}; git checkout -q ${ref}; git rev-parse HEAD`
    const GITHUB_SHA = (await session.run(checkout)).stdout.trim()
    const env = { GITHUB_SHA, RUNNER_TEMP: tempDir(), GITHUB_STEP_SUMMARY: join(folder, `summary${job}`) }
    const [record, keep] = ['record', 'keep'].map((name) => stepsOf('performance-history.yml', name))
    expect(await statusesOf(session, record, env)).toEqual([0, 0, job === 0 ? 2 : 0])
    const download = `git clone -q -b perfrec-runs ../origin ../keep${job}; cd ../keep${job}
      cp -r "$RUNNER_TEMP/runs/$GITHUB_SHA" .`
    expect((await session.run([download, ...keep].join('\n'), env)).status).toBe(0)
  }
  expect(read('../summary1')).toMatch(/\| parse \|.*\| 2 \|/)
  expect((await session.run(`cd ../clone; npm ci\n${commandsWith('--history')}`)).status).toBe(0)
  expect(read('history.html')).toContain('parse')
})

test('git bisect finds the commit that made a benchmark slower', async () => {
  const { session, folder } = await cloneOf([1, 1.01, 4, 4.01])
  writeFiles(join(folder, 'clone'), { '../is-fast.sh': FILES['../is-fast.sh'] })
  const { status, stdout } = await session.run(
    `npm ci; git tag v1.0.0 HEAD~3\n${commandsWith('git bisect start')}`,
  )
  expect(status).toBe(0)
  expect(stdout).toMatch(/is the first bad commit\n(.*\n){4} +c2\n/)
})

/** GitHub's API on loopback, which `gh` reaches as its proxy. It has one pull request, from a fork. */
async function fakeGitHub(comments) {
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url)
    const route = `${request.method} ${pathname.replace('/repos/us/project', '')}`
    const edited = comments.find(({ id }) => route === `PATCH /issues/comments/${id}`)
    let answer = {}
    if (route === 'GET /pulls')
      answer = searchParams.get('head') === 'fork:$(touch x)' ? [{ number: 7, head: { sha: 'abc' } }] : []
    else if (route === 'GET /issues/7/comments') answer = comments
    else if (route === 'POST /issues/7/comments')
      comments.push({
        id: 100 + comments.length,
        user: { login: 'github-actions[bot]' },
        ...(await json(request)),
      })
    else if (edited) Object.assign(edited, await json(request))
    else response.statusCode = 404
    response.setHeader('content-type', 'application/json').end(JSON.stringify(answer))
  }).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const proxy = `http://127.0.0.1:${server.address().port}`
  const proxies = { HTTP_PROXY: proxy, HTTPS_PROXY: proxy, NO_PROXY: '', no_proxy: '' }
  return {
    ...proxies,
    GH_HOST: 'github.localhost',
    GH_TOKEN: 'none',
    GH_NO_UPDATE_NOTIFIER: '1',
    DO_NOT_TRACK: '1',
  }
}

describe.skipIf(['actionlint', 'shellcheck', 'gh'].some((name) => lacks(name, '--version')))(
  'with real tools',
  () => {
    test.each(['docs/ci.md', 'docs/getting-started.md'])('the workflows in %s pass actionlint', (page) => {
      const workflows = blocksOf(page).filter(({ file }) => file?.startsWith('.github/'))
      expect(workflows).not.toEqual([])
      // Without it, actionlint passes over the scripts.
      expect(spawnSync('shellcheck', ['--version']).status).toBe(0)
      for (const { text } of workflows)
        expect(spawnSync('actionlint', ['-'], { input: text, encoding: 'utf8' })).toMatchObject({
          status: 0,
          stdout: '',
        })
    })

    test("one comment is kept up to date, and a fork's text is never run", async () => {
      const imitation = { id: 1, user: { login: 'someone' }, body: '<!-- perfrec --> mine' }
      const comments = [{ ...imitation }]
      const session = terminal(tempDir())
      const github = await fakeGitHub(comments)
      const event = { GITHUB_REPOSITORY: 'us/project', OWNER: 'fork', BRANCH: '$(touch x)', RUN_URL: 'url' }
      const finish = async (files, SHA = 'abc') => {
        const RUNNER_TEMP = writeFiles(tempDir(), files)
        const result = await session.run(stepsOf('performance-comment.yml', 'comment')[0], {
          ...github,
          ...event,
          SHA,
          RUNNER_TEMP,
        })
        expect(result).toMatchObject({ status: 0, stderr: '' })
        expect(comments).toEqual([imitation, expect.anything()])
        return comments[1].body
      }
      expect(await finish({ 'result/comment.md': 'first $(touch x)' })).toMatch(
        /of abc\n\nfirst \$\(touch x\)$/,
      )
      expect((await finish({ 'result/comment.md': 'µ'.repeat(99_000) })).length).toBeLessThan(65_536)
      expect(await finish({})).toContain('No result')
      expect(await finish({ 'result/comment.md': 'of an older commit' }, 'old')).toContain('No result')
      expect(existsSync(join(session.cwd, 'x'))).toBe(false)
    })
  },
)
