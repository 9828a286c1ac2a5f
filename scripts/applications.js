// Usage: npm run applications -- [name]...
// Installs each sample application with its real packages, and selects one title in it. Only the
// files that hold the title may be loaded, and the same tests must run with the scan on and off.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { installExample } from './install-example.js'

const TITLE = 'adds an item'
const COMMANDS = {
  jest: ['jest/bin/jest.js', '--json'],
  vitest: ['vitest/vitest.mjs', 'run', '--reporter=json'],
}

const all = readdirSync(join(import.meta.dirname, '../examples/applications')).filter(
  (name) => name !== 'README.md',
)
const names = process.argv.length > 2 ? process.argv.slice(2) : all
if (!names.every((name) => all.includes(name))) throw new Error(`choose from ${all.join(', ')}`)

for (const name of names) {
  const folder = installExample(`applications/${name}`, `application-${name}`)
  for (const runner of ['jest', 'vitest']) {
    if (!readdirSync(folder).some((file) => file.startsWith(`${runner}.config.`))) continue
    const off = select(folder, runner, { TESTFILTER_SCAN: '0' })
    assert.notEqual(off.passed.length, 0, `${name} has no test called "${TITLE}"`)
    assert.ok(off.holders.length < off.loaded.length, `every file of ${name} holds "${TITLE}"`)
    // The second run takes what the first left in the cache.
    for (const on of [select(folder, runner, {}), select(folder, runner, {})]) {
      assert.deepEqual(on.passed, off.passed, `${name} runs other tests with the scan on`)
      assert.deepEqual(on.loaded, off.holders, `${name} loads files in vain:\n${on.stderr}`)
    }
    console.log(`${name} on ${runner}: ${off.holders.length} of ${off.loaded.length} files loaded`)
  }
}

/**
 * @param {string} folder
 * @param {'jest' | 'vitest'} runner
 * @param {Record<string, string>} env
 * @returns {{ loaded: string[], holders: string[], passed: string[], stderr: string }}
 */
function select(folder, runner, env) {
  const results = join(folder, 'results.json')
  rmSync(results, { force: true })
  const [script, ...args] = COMMANDS[runner]
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join('node_modules', script), ...args, `--outputFile=${results}`],
    { cwd: folder, env: { ...process.env, TESTFILTER: `#${TITLE}`, ...env }, encoding: 'utf8' },
  )
  assert.equal(status, 0, `${runner} failed in ${folder}:\n${stdout}${stderr}`)
  const files = JSON.parse(readFileSync(results, 'utf8'))
    .testResults.map(({ name, assertionResults }) => ({
      name,
      passed: assertionResults.filter((test) => test.status === 'passed'),
    }))
    .toSorted((a, b) => a.name.localeCompare(b.name))
  return {
    loaded: files.map(({ name }) => name),
    holders: files.filter(({ passed }) => passed.length > 0).map(({ name }) => name),
    passed: files.flatMap(({ name, passed }) =>
      passed.map(({ fullName }) => `${name} ${fullName}`),
    ),
    stderr,
  }
}
