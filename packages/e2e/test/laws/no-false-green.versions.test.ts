// Where the bare runner fails and we pass, a rule or filter names each failure.
import { join } from 'node:path'
import fc from 'fast-check'
import { expect } from 'vitest'
import { scenario, type Outcome, type Project } from '../harness/index.js'
import { faultOf } from './faults.js'
import { isExcused, type Filters } from './oracle.js'
import { configOf, COVERS, selectorOf, type Rule } from './rules.js'
import { filesOf, FOLDERS, markOf, suites, type Item, type TestFile } from './suite.js'

const RUNS = Number(process.env.FUZZ_RUNS) || 1
const SEED = Number(process.env.FUZZ_SEED) || 1

/** Vitest forbids `.only` and obsolete snapshots only in CI. */
const env = { CI: '1' }
const vitest = { isolate: false }

const choices = fc.record({
  folders: fc.subarray(FOLDERS, { minLength: 1 }),
  shards: fc.integer({ min: 1, max: 3 }),
  odd: fc.nat(),
})

// A scenario for each case, and no shrinking: a complaint shows the one small file that is at fault.
for (let seed = SEED; seed < SEED + RUNS; seed++) {
  scenario(`no failure is lost, with FUZZ_SEED=${seed}`, {}, async (project) => {
    const [[suite, { folders, shards, odd }]] = fc.sample(
      fc.tuple(suites(project.isJest), choices),
      { seed, numRuns: 1, unbiased: true },
    )
    for (const file of suite) project.write(filesOf(file, project.isJest))
    project.configure({ vitest, plugin: false })
    const bare = await project.run({ env })
    const failures = (file: TestFile) => failuresIn(project, file, bare)
    project.configure({ vitest })

    /** Expects that the files which passed had no failure without an excuse. */
    function expectExcused(passed: TestFile[], filters: Filters) {
      const lost = passed.flatMap((file) =>
        failures(file)
          .filter((item) => !isExcused(item, filters))
          .map(({ id, fault }) => ({
            lost: `${fault} in ${id}, under "${file.cover}"`,
            files: filesOf(file, project.isJest),
            config: JSON.stringify(configOf(filters.rules.filter(isAbout(file)))),
          })),
      )
      expect(lost).toEqual([])
    }

    // One failure makes a whole run red, so this run is judged file by file.
    const doubtful = { rules: suite.flatMap(doubtfulRules) }
    const mixed = await runWith(project, doubtful)
    const passed = suite.filter((file) => !isRed(project, file, mixed))
    expectExcused(passed, doubtful)

    // With an excuse for everything, the run is green: the law does not hold for want of a pass.
    const titles = suite.filter((_, at) => at % 5 === odd % 5).map(({ subject }) => subject.place)
    const selection = [...folders.map((folder) => [folder]), ...titles]
    const green = await runWith(project, { rules: suite.flatMap(soundRules), selection })
    const red = suite.filter((file) => isRed(project, file, green))
    expect(red.map((file) => [filesOf(file, project.isJest), soundRules(file)])).toEqual([])
    expect(green.code).toBe(0)

    // With one excuse fewer, some shard fails. An obsolete snapshot does not fail Jest's run.
    const suspects = suite.filter(
      (file) =>
        !(project.isJest && file.subject.fault === 'obsolete') &&
        failures(file).some((item) => !isExcused(item, { ...doubtful, selection })),
    )
    const suspect = suspects[odd % suspects.length]
    const rules = suite.flatMap((file) => (file === suspect ? doubtfulRules : soundRules)(file))
    let code: number | null = 0
    for (let shard = 1; shard <= shards && code === 0; shard++)
      ({ code } = await runWith(project, { rules, selection }, `--shard=${shard}/${shards}`))
    if (code === 0) expectExcused([suspect], { rules, selection })
    expect(code).toBe(1)
  })
}

const isAbout = (file: TestFile) => (rule: Rule) => selectorOf(rule.place.slice(0, 2)) === file.path

/** One of the covers that excuse the item, and do not ask a passing test to fail. */
function excuseFor(item: Item): Rule[] {
  if (item.fault === 'none') return []
  const covers = Object.values(COVERS)
    .map((cover) => cover(item))
    .filter((rules) => isExcused(item, { rules }))
  const narrow = covers.filter(([{ effect, place }]) => effect !== 'exclude' || place.length > 2)
  const chosen = narrow.length > 0 ? narrow : covers
  return chosen[item.choice % chosen.length]
}

function soundRules({ items }: TestFile): Rule[] {
  return items.flatMap(excuseFor)
}

function doubtfulRules({ items, subject, cover }: TestFile): Rule[] {
  return items.flatMap((item) => (item === subject ? COVERS[cover](item) : excuseFor(item)))
}

async function runWith(project: Project, { rules, selection }: Filters, ...args: string[]) {
  project.write({ '.testfilterrc.json': configOf(rules) })
  const TESTFILTER = selection?.map(selectorOf).join(',')
  const outcome = await project.run({ env: { ...env, TESTFILTER }, args })
  expect(outcome.json, outcome.output).toBeDefined()
  return outcome
}

function hasObsolete(project: Project, { path }: TestFile, { json }: Outcome): boolean {
  return json.snapshot.uncheckedKeysByFile.some(
    ({ filePath }) => filePath === join(project.root, path),
  )
}

function isRed(project: Project, file: TestFile, outcome: Outcome): boolean {
  const result = outcome.json.testResults.find(({ name }) => name === join(project.root, file.path))
  // Vitest's JSON does not have unhandled errors.
  const unhandled = outcome.stderr.split(/Unhandled Errors/)[1] ?? ''
  return (
    result?.status === 'failed' ||
    hasObsolete(project, file, outcome) ||
    file.items.some((item) => unhandled.includes(markOf(item)))
  )
}

/** The items that the bare runner complained of. */
function failuresIn(project: Project, file: TestFile, bare: Outcome): Item[] {
  const found = file.items.filter((item) =>
    item.fault === 'obsolete'
      ? hasObsolete(project, file, bare)
      : bare.statuses[selectorOf(item.place)] === 'failed' || bare.output.includes(markOf(item)),
  )
  const isFileLost = ['load', 'suite'].includes(faultOf(file.subject).blame)
  if (isFileLost && isRed(project, file, bare)) return [file.subject]
  expect(found.length > 0, `the oracle sees why ${file.path} fails`).toBe(
    isRed(project, file, bare),
  )
  return found.filter((item) => item.fault !== 'none')
}
