import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { countsText, EFFECTS, reportOf, reportText, summaryOf, tally } from '#core/commands'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readOwnReports, readReports } from '../../src/results/reports/read-report.js'
import { drive } from '../support/drive.js'
import { folderWith, ruleLists, selectors, suites, write } from './suites.js'

const RELEASED = join(import.meta.dirname, '../../../e2e/test/compat/0.1.0')

test(
  'a record that went through a report gives the same summary, rules and report',
  { timeout: 120_000 },
  async () => {
    const root = folderWith()
    const variables = fc.record(
      { TESTFILTER: selectors, TESTFILTER_EXCLUDED: fc.constant('only') },
      { requiredKeys: [] },
    )
    await fc.assert(
      fc.asyncProperty(suites, ruleLists, variables, async (suite, rules, env) => {
        write(root, { '.testfilterrc.json': JSON.stringify({ rules }, undefined, 2) })
        const record = await drive(root, suite, { overrides: { env } })
        write(root, { 'report.json': reportText(record) })
        const read = readReports([join(root, 'report.json')], root)[0]!.record
        expect(summaryOf(read)).toEqual(summaryOf(record))
        expect(read.rules.map(({ rule }) => rule.selector)).toEqual(
          record.rules.map(({ rule }) => rule.selector),
        )
        expect(reportText(read)).toBe(reportText(record))
      }),
      { seed: 13, numRuns: 80 },
    )
  },
)

test('a folder stands for the reports in a linked folder too', async () => {
  const root = folderWith()
  write(root, {
    'other/r.json': reportText(await drive(root, { 'a.test.js': ['adds'] })),
    'reports/x': '',
  })
  symlinkSync(join(root, 'other'), join(root, 'reports/link'), 'junction')
  symlinkSync(join(root, 'reports'), join(root, 'other/back'), 'junction')
  expect(readReports([join(root, 'reports')], root)).toHaveLength(1)
})

test('a report with a rule of each effect can be read', async () => {
  const rules = EFFECTS.map((effect) => ({ [effect]: `${effect}.test.js` }))
  const root = folderWith({ '.testfilterrc.json': JSON.stringify({ rules }) })
  write(root, { 'r.json': reportText(await drive(root, { 'a.test.js': ['adds'] })) })
  const read = readReports([join(root, 'r.json')], root)[0]!.record
  expect(read.rules.map(({ rule }) => rule.effect)).toEqual(EFFECTS)
})

test('a report holds no path of the machine, and its rules still match elsewhere', async () => {
  const root = folderWith({ 'src/a.test.js': '', '.testfilterrc': 'rules:\n  - failing: "#known"' })
  const fails = `ENOENT '${root}/data/x.json'\n    at file://${root}/src/a.test.js:1:1 in ${root}`
  const suite = {
    'src/a.test.js': [
      { test: 'reads', fails },
      { test: 'known', fails },
    ],
  }
  const env = { TESTFILTER: `${root}/src/a.test.js` }
  const record = await drive(root, suite, { overrides: { env } })
  write(root, { 'r.json': reportText(record) })
  expect(readFileSync(join(root, 'r.json'), 'utf8')).not.toContain(root)
  const read = readReports([join(root, 'r.json')], '/elsewhere')[0]!.record
  expect(read.files[0]!.tests[0]!.outcome!.message).toBe(
    "ENOENT 'data/x.json'\n    at src/a.test.js:1:1 in .",
  )
  expect(read.rules[0]!.rule.selector.paths).toEqual(record.rules[0]!.rule.selector.paths)
})

test('a load error that names a path above the root leaves no path of the machine either', async () => {
  const top = folderWith({ 'packages/app/package.json': {} })
  const suite = { 'a.test.js': [{ error: `cannot parse ${top}/shared/data.json` }] }
  const text = reportText(await drive(join(top, 'packages/app'), suite))
  expect(text).toContain('cannot parse ../../shared/data.json')
  expect(text).not.toContain(top)
})

test('each bad report is named, with its cause', async () => {
  const root = folderWith()
  const record = await drive(root, { 'a.test.js': ['adds'] })
  const good = reportOf(record)
  const bad = {
    'begun.json': [
      { version: 1, runner: 'jest', ending: { isUnfinished: true } },
      'it is unfinished',
    ],
    'alive.json': [{ ...good, ending: { ...good.ending, isUnfinished: true } }, 'it is unfinished'],
    'cut.json': [reportText(record).slice(0, -40), 'it is cut off'],
    'empty.json': ['', 'it is empty'],
    'page.json': ['<html>', 'it is not JSON'],
    'null.json': ['null', 'it is not the JSON report'],
    'later.json': [{ ...good, version: 2 }, 'it is of version 2'],
    'status.json': [
      { ...good, files: [{ path: 'a', tests: [{ titles: [], status: 'fine' }] }] },
      'it is malformed, at files[0].tests[0].status',
    ],
    'reason.json': [
      { ...good, files: [{ path: 'a', leftOut: 3 }] },
      'it is malformed, at files[0].leftOut',
    ],
    'part.json': [{ ...good, files: undefined }, 'it is malformed, at files'],
    'shard.json': [{ ...good, shard: { index: 3, count: 2 } }, 'it is malformed, at shard.index'],
  } as const
  for (const [name, [content]] of Object.entries(bad)) write(root, { [`ci/${name}`]: content })
  for (const [name, [, cause]] of Object.entries(bad))
    expect(() => readReports([join(root, 'ci')], root)).toThrow(`${name}: ${cause}`)
  expect(() => readReports(['nowhere.json'], root)).toThrow('nowhere.json: there is no such file')
})

test('a folder stands for the reports in and below it, and for no other JSON', async () => {
  const root = folderWith({ 'none/coverage.json': { total: 1 } })
  const report = reportText(await drive(root, { 'a.test.js': ['adds'] }))
  write(root, {
    'ci/b/r.json': report,
    'ci/a.json': report,
    'ci/d.json': { version: 1, files: {} },
  })
  expect(readReports([join(root, 'ci')], root).map(({ name }) => name)).toEqual([
    join(root, 'ci/a.json'),
    join(root, 'ci/b/r.json'),
  ])
  expect(() => readReports([join(root, 'none')], root)).toThrow('this folder holds none')
})

test("another project's report is refused", async () => {
  const root = folderWith({ 'a.test.js': '' })
  const report = reportOf(await drive(root, { 'a.test.js': ['adds'] }))
  const alike = reportOf(await drive(root, { 'z.test.js': ['adds'] }))
  write(root, {
    'own.json': report,
    'their.json': { ...report, package: 'bank' },
    'alike.json': alike,
  })
  const at = (...names: string[]) => names.map((name) => join(root, name))
  expect(readOwnReports(at('own.json'), root)).toHaveLength(1)
  expect(() => readReports(at('own.json', 'their.json'), root)).toThrow(/their.json .* "bank"/)
  expect(() => readOwnReports(at('their.json'), root)).toThrow(/their.json .* another project/)
  expect(() => readOwnReports(at('alike.json'), root)).toThrow(/alike.json .* another project/)
})

test.for(['jest', 'vitest'])('a report of the first release keeps its counts: %s', (runner) => {
  const root = folderWith()
  for (const format of ['json', 'yaml', 'ts', 'settings']) {
    const file = join(RELEASED, runner, `report-${format}.json`)
    const { record, isFirstRelease } = readReports([file], root)[0]!
    expect(isFirstRelease).toBe(true)
    expect(countsText(tally(record.files).counts)).toBe(
      countsText(JSON.parse(readFileSync(file, 'utf8')).counts),
    )
    expect(() => readOwnReports([file], root)).toThrow('has no test results')
  }
})
