// Checks the scan against one real collection of zod's suite: whichever title is asked for, each
// file that holds it must be loaded. Needs a build of the workspace.
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { BARE_CONFIG, prepareZod } from '../examples/zod/prepare.js'
import { mayMatch } from '../packages/core/lib/model/possible-test.js'
import { DEEP } from '../packages/core/lib/model/selectors/segment.js'
import { scannerFor } from '../packages/vitest/lib/scan-host.js'

const SAMPLE = 'tuple with rest schema'

const root = prepareZod('vitest', 'zod-scan')
const vitest = await startVitest(root)
const [project] = vitest.projects
const { testFiles } = await project.globTestFiles()

for (const cache of ['empty', 'filled']) {
  const start = performance.now()
  const loaded = await filesToLoad(newScanner(), testFiles, [DEEP, SAMPLE])
  const time = Math.round(performance.now() - start)
  console.log(
    `#${SAMPLE}: ${loaded.length} of ${testFiles.length} files, ${time} ms, cache ${cache}`,
  )
}

console.log('Collecting every file…')
const { testModules } = await vitest.collect()
const tests = testModules.flatMap((module) => [...module.children.allTests()])
const lost = await findLost(tests)
const loads = await countLoads(new Set(tests.map(({ name }) => name.normalize())))
await vitest.close()

console.log(`${tests.length} tests in ${testModules.length} files, ${loads.length} distinct titles`)
console.log(`Files loaded for a title: median ${loads[loads.length >> 1]}, most ${loads.at(-1)}`)
console.log([`Lost: ${lost.length}`, ...lost].join('\n  '))
// A collection that came up empty would prove nothing.
process.exitCode = lost.length > 0 || tests.length === 0 ? 1 : 0

async function startVitest(folder) {
  const require = createRequire(join(folder, '../package.json'))
  const { createVitest } = await import(pathToFileURL(require.resolve('vitest/node')).href)
  return createVitest('test', {
    root: folder,
    config: join(folder, BARE_CONFIG.vitest),
    watch: false,
  })
}

function newScanner() {
  return scannerFor(project, { trust: [] })
}

async function filesToLoad(scanner, files, pattern) {
  const isWanted = (test) => mayMatch(pattern, test)
  const verdicts = await Promise.all(files.map((file) => scanner.scan(file, isWanted)))
  return files.filter((_, index) => verdicts[index].load)
}

/** Asks for each test by its own title, by that of each of its suites, and by all of them. */
async function findLost(collected) {
  const scanner = newScanner()
  const missed = []
  for (const test of collected) {
    const file = test.module.moduleId
    const titles = titlesOf(test)
    for (const pattern of [titles, ...titles.map((title) => [DEEP, title])]) {
      const loaded = await filesToLoad(scanner, [file], pattern)
      if (loaded.length === 0) missed.push([relative(root, file), ...titles].join(' > '))
    }
  }
  return [...new Set(missed)]
}

function titlesOf(node) {
  return node.type === 'module' ? [] : [...titlesOf(node.parent), node.name.normalize()]
}

/** How many files each title would load, in rising order. */
async function countLoads(titles) {
  const scanner = newScanner()
  const outlines = []
  for (const file of testFiles) {
    const possible = []
    const { load } = await scanner.scan(file, (test) => {
      possible.push(test)
      return false
    })
    outlines.push((pattern) => load || possible.some((test) => mayMatch(pattern, test)))
  }
  return [...titles]
    .map((title) => outlines.filter((mayHold) => mayHold([DEEP, title])).length)
    .toSorted((a, b) => a - b)
}
