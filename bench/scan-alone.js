// Usage: node --expose-gc scan-alone.js jest|vitest
// Scans the project in the working folder with the runner's own resolver, and runs no test. Prints
// what that took as JSON.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

const [runner] = process.argv.slice(2)
const root = process.cwd()
const require = createRequire(join(root, 'package.json'))
const { project, files } = await (runner === 'jest' ? startJest() : startVitest())
const { scannerFor } = await import(`../packages/${runner}/lib/scan-host.js`)

const heap = heapInUse()
const started = process.cpuUsage()
const scanner = scannerFor(project, { trust: [] })
const verdicts = await Promise.all(files.map((file) => scanner.scan(file, () => false)))
const { user, system } = process.cpuUsage(started)
const megabytes = (heapInUse() - heap) / 2 ** 20

// The scanner is used once more, so that it was still in memory above.
assert.deepEqual(await scanner.scan(files[0], () => true), { load: true })
assert.equal(verdicts.find(({ load }) => load)?.doubt, undefined)
const figures = { files: files.length, seconds: (user + system) / 1e6, megabytes }
process.stdout.write(JSON.stringify(figures), () => process.exit())

function heapInUse() {
  globalThis.gc()
  return process.memoryUsage().heapUsed
}

async function startJest() {
  const { projectConfig } = await require('jest-config').readConfig({}, root)
  const options = { maxWorkers: 1, watchman: false }
  const context = await require('jest-runtime').default.createContext(projectConfig, options)
  return { project: context, files: context.hasteFS.matchFiles(/\.test\.js$/) }
}

async function startVitest() {
  const { createVitest } = await import(pathToFileURL(require.resolve('vitest/node')).href)
  const vitest = await createVitest('test', { config: 'bare.config.js', watch: false })
  const [first] = vitest.projects
  return { project: first, files: (await first.globTestFiles()).testFiles }
}
