// Makes docs/report.png: the page for zod's suite on Jest, after `testfilter baseline`. Run it after a
// build, with the font Inter installed. Given a report of that run, it skips the tests.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { binOf, prepareZod } from '../examples/zod/prepare.js'
import { CHROMIUM_ARGS, chromiumPath } from './chromium.js'

const ROOT = join(import.meta.dirname, '..')

/** @returns {string} The report. */
function runZod() {
  const zod = prepareZod('jest', 'report-picture')
  const run = (/** @type {string[]} */ ...args) =>
    execFileSync(process.execPath, [binOf('testfilter', zod), ...args, '--runner', 'jest'], {
      cwd: zod,
      stdio: 'inherit',
    })
  run('baseline', 'known-failures.yaml', '--as', 'failing')
  writeFileSync(join(zod, '.testfilterrc'), 'ruleFiles: [known-failures.yaml]\n')
  run('run', '--report', '../report.json')
  return join(zod, '../report.json')
}

const report = process.argv[2] ? resolve(process.argv[2]) : runZod()
const folder = mkdtempSync(join(tmpdir(), 'report-picture-'))
try {
  const page = join(folder, 'page.html')
  execFileSync(process.execPath, [
    join(ROOT, 'packages/cli/dist/bin.js'),
    'report',
    report,
    '--html',
    page,
  ])
  execFileSync(chromiumPath(), [
    ...CHROMIUM_ARGS,
    // Chromium does not start as root with its sandbox.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    '--headless',
    '--hide-scrollbars',
    '--window-size=1230,1046',
    `--user-data-dir=${folder}`,
    `--screenshot=${join(ROOT, 'docs/report.png')}`,
    pathToFileURL(page).href,
  ])
} finally {
  rmSync(folder, { recursive: true, force: true })
}
