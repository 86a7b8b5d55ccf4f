import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { marked } from 'marked'
import { CLEAN_ENV, ROOT, tempDir, writeFiles } from './index.js'

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

export const tokensOf = (page) => marked.lexer(readFileSync(join(ROOT, page), 'utf8'))

/** A page's code blocks. `file` is where the sentence before one says to save it, and `edits` where to replace a function. */
export function blocksOf(page) {
  const tokens = tokensOf(page).filter(({ type }) => type !== 'space')
  return tokens.flatMap(({ type, lang, text }, i) => {
    if (type !== 'code') return []
    const lead = tokens[i - 1].type === 'paragraph' ? tokens[i - 1].text : ''
    const file = /save (?:it|this|them) [^.`]*as `([^`]+)`:$/i.exec(lead)?.[1]
    return { lang, text, file, edits: /Replace that function in `([^`]+)`:$/.exec(lead)?.[1] }
  })
}

/** Runs scripts in bash, as one user would one after the other. Only installing is replaced, by a copy of ours. */
export function terminal(cwd) {
  const home = writeFiles(tempDir(), {
    '.gitconfig': '[user]\nname = test\nemail = test@example.invalid\n',
    '.npmrc': 'offline=true\nupdate-notifier=false\n',
  })
  const installed = join(home, 'node_modules')
  cpSync(join(ROOT, 'node_modules/tinybench'), join(installed, 'tinybench'), { recursive: true })
  symlinkSync(ROOT, join(installed, 'perfrec'))
  mkdirSync(join(installed, '.bin'))
  symlinkSync('../perfrec/dist/src/cli/main.js', join(installed, '.bin/perfrec'))
  const lead = `trap 'pwd > ~/cwd' EXIT
    npm() { case $1 in install | ci) [ -e node_modules ] || cp -a ~/node_modules . ;; *) command npm "$@" ;; esac; }`
  const own = Object.entries(CLEAN_ENV).filter(([name]) => !/^(npm_|GIT_|GITHUB_|GH_)/i.test(name))
  const session = {
    cwd,
    run: (script, variables = {}) =>
      new Promise((resolve) => {
        const env = { ...Object.fromEntries(own), HOME: home, ...variables }
        const args = ['-e', '-c', `${lead}\n${script}`]
        const child = execFile('bash', args, { cwd: session.cwd, env }, (_, stdout, stderr) => {
          session.cwd = readFileSync(join(home, 'cwd'), 'utf8').trimEnd()
          resolve({ status: child.exitCode, stdout, stderr })
        })
        child.stdin.end()
      }),
  }
  return session
}
