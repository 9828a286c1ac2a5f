// Runs end-to-end tests, harness and all, on Windows' own Node under Wine. The arguments are
// Vitest's, and `--subset` chooses the tests that CI runs. Packages are installed from this side.
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { basename, join, relative, win32 } from 'node:path'
import { createJiti } from 'jiti'
import { checkSubsetRan, subsetArgs } from './windows-subset.js'
import { DRIVE_C, setUpWine, stopWine, windowsNode } from './wine.js'

const jiti = createJiti(import.meta.url)
/** @param {string} name */
const harness = (name) => jiti.import(`../packages/e2e/test/harness/${name}.ts`)
const { installed, ourDependencies, pack, REPOSITORY } = await harness('install')
const { cleanEnv } = await harness('process')
const { chosenTargets, currentTarget } = await harness('targets')

const WORK = join(DRIVE_C, 'work')

/** What the tests read. The checkout's own node_modules is for Linux, so they run in a copy. */
const COPIED = ['package.json', 'README.md', 'docs', 'scripts', 'packages']

/** @param {Record<string, string>} packages */
function installedForWindows(packages) {
  return installed(packages, WORK, ['--os=win32', '--cpu=x64', '--ignore-scripts'])
}

/** @param {string} path */
function onWindows(path) {
  return win32.join('C:', relative(DRIVE_C, path))
}

setUpWine()
for (const { packages } of chosenTargets())
  installedForWindows({ ...ourDependencies(), ...packages })
const { devDependencies } = JSON.parse(
  readFileSync(join(REPOSITORY, 'packages/e2e/package.json'), 'utf8'),
)
const tools = installedForWindows({
  vitest: currentTarget('vitest').packages.vitest,
  'fast-check': devDependencies['fast-check'],
})

const copy = mkdtempSync(join(tools, 'copy-'))
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stopWine)
try {
  for (const path of COPIED)
    cpSync(join(REPOSITORY, path), join(copy, path), {
      recursive: true,
      filter: (source) => basename(source) !== 'node_modules',
    })
  const ours = Object.entries(process.env).filter(([name]) => /^(?:E2E|FUZZ)_/.test(name))
  const env = {
    ...cleanEnv(),
    ...Object.fromEntries(ours),
    E2E_WINE: '1',
    E2E_WORK: onWindows(WORK),
    E2E_TARBALL: onWindows(pack(copy)),
  }
  const vitest = onWindows(join(tools, 'node_modules/vitest/vitest.mjs'))
  const results = join(copy, 'results.json')
  const given = process.argv.length > 2 ? process.argv.slice(2) : ['test/scenarios', 'test/cli']
  const args = given.flatMap((word) =>
    word === '--subset' ? subsetArgs(onWindows(results)) : word,
  )
  process.exitCode = await windowsNode([vitest, 'run', ...args], {
    cwd: join(copy, 'packages/e2e'),
    env,
  })
  if (process.exitCode === 0 && given.includes('--subset')) checkSubsetRan(results)
} finally {
  stopWine()
  rmSync(copy, { recursive: true, force: true })
}
