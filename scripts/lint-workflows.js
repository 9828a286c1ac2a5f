// Checks our GitHub workflows, and those in the manual, with actionlint. If that is not on PATH, it
// is installed from conda-forge with micromamba.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const ROOT = join(import.meta.dirname, '..')

/** Makes a workflow of a block that shows only steps. */
const BEFORE_STEPS = 'on: push\njobs:\n  example:\n    runs-on: ubuntu-latest\n    steps:\n'

const workflows = [
  ...filesIn('.github/workflows', /\.ya?ml$/).map((file) => ({ file, text: read(file) })),
  ...['README.md', ...filesIn('docs', /\.md$/)].flatMap(workflowsOfPage),
]
const actionlint = findActionlint()
const failed = workflows.filter(({ file, text }) => {
  const { status } = spawnSync(actionlint, ['-stdin-filename', file, '-'], {
    cwd: ROOT,
    input: text,
    stdio: ['pipe', 'inherit', 'inherit'],
  })
  return status !== 0
})
console.log(`actionlint: ${workflows.length - failed.length} of ${workflows.length} workflows pass`)
if (failed.length > 0) process.exitCode = 1

/**
 * Each is padded with empty lines, so that an error has its line in the page.
 *
 * @param {string} file
 * @returns {{ file: string, text: string }[]}
 */
function workflowsOfPage(file) {
  const page = read(file)
  return [...page.matchAll(/^```ya?ml.*\n([^]*?)^```$/gm)].flatMap(({ 1: block, index }) => {
    if (!/^(?:jobs:|[ -]+(?:run|uses):)/m.test(block)) return []
    const head = /^\s*- /.test(block) ? BEFORE_STEPS : ''
    const padding = page.slice(0, index).split('\n').length - (head.split('\n').length - 1)
    return { file, text: '\n'.repeat(Math.max(padding, 0)) + head + block }
  })
}

/** @returns {string} */
function findActionlint() {
  if (!spawnSync('actionlint', ['-version']).error) return 'actionlint'
  const prefix = join(ROOT, '.work/actionlint')
  const path = join(prefix, 'bin', process.platform === 'win32' ? 'actionlint.exe' : 'actionlint')
  if (existsSync(path)) return path
  if (spawnSync('micromamba', ['--version']).error)
    throw new Error('put actionlint on PATH, or micromamba, which will install it')
  const args = ['create', '--yes', '--quiet', '-p', prefix, '-c', 'conda-forge', 'actionlint']
  execFileSync('micromamba', args, { stdio: 'inherit' })
  return path
}

/**
 * @param {string} folder
 * @param {RegExp} pattern
 * @returns {string[]} From the root.
 */
function filesIn(folder, pattern) {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name))
}

/**
 * @param {string} file
 * @returns {string}
 */
function read(file) {
  return readFileSync(join(ROOT, file), 'utf8')
}
