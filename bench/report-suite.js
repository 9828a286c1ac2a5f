// The reports of a made-up suite's shards, written by the core itself with no runner.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { reportText } from '../packages/core/dist/commands.js'
import { startRun } from '../packages/core/dist/internal.js'

export const SUITE = { files: 2000, testsEach: 50, shards: 20 }

/**
 * In each file one test is left out by a rule of its own, and one fails as a rule allows.
 *
 * @param {string} root
 * @param {{ files?: number, folder?: string, firstTitle?: number }} variation
 * @returns {Promise<string>} The folder of the reports.
 */
export async function writeReports(
  root,
  { files = SUITE.files, folder = 'src', firstTitle = 0 } = {},
) {
  const paths = Array.from(
    { length: files },
    (_, at) => `${folder}/part-${at % 40}/unit-${at}.test.js`,
  )
  const titles = Array.from(
    { length: SUITE.testsEach },
    (_, at) => `handles case ${at < 2 ? at : at + firstTitle} of its input`,
  )
  const rules = [
    ...paths.map((path, at) => ({
      exclude: `${path} > Unit > ${titles[0]}`,
      reason: `Cause ${at % 90}`,
      owner: `team-${at % 7}`,
    })),
    { failing: `#${titles[1]}` },
  ]
  rmSync(root, { recursive: true, force: true })
  mkdirSync(root, { recursive: true })
  writeFileSync(join(root, '.testfilterrc.json'), JSON.stringify({ rules }, undefined, 2))

  const refOf = (path) => ({ file: join(root, path), projectId: '' })
  const children = titles.map((title) => ({ kind: 'test', title }))
  const tree = { kind: 'suite', title: '', children: [{ kind: 'suite', title: 'Unit', children }] }
  mkdirSync(join(root, 'reports'))
  for (let index = 1; index <= SUITE.shards; index++) {
    const env = { TESTFILTER_SCAN: '0' }
    const shard = { index, count: SUITE.shards }
    const run = await startRun(
      {
        runner: 'jest',
        version: '30.0.0',
        runnerRoot: root,
        seesAllFiles: true,
        shard,
      },
      { listener: {}, overrides: { env } },
    )
    const own = (all) => all.filter((_, at) => at % shard.count === index - 1)
    for (const path of run.schedule(
      await run.shard(await run.admit(paths, refOf), refOf, own),
      refOf,
    )) {
      const tests = run.decide(refOf(path), tree).children[0].children.map((verdict) => ({
        titles: ['Unit', titles[verdict.index]],
        status: verdict.skip === undefined ? 'passed' : 'skipped',
        known: verdict.expectation && `expected ${path} to load`,
        duration: verdict.index,
      }))
      run.finishFile(refOf(path), { tests, faults: [], duration: 1500, importDuration: 250 })
    }
    const report = reportText(run.finish({ success: true, errors: [] }))
    writeFileSync(join(root, `reports/${index}.json`), report)
  }
  return join(root, 'reports')
}
