import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join, relative } from 'node:path'
import { BARE_CONFIG, binOf, prepareZod } from './prepare.js'

/**
 * @typedef {{ status: number | null, output: string, seconds: number }} Exit
 * @typedef {{ files: number, passed: string[], failed: string[], unloadable: string[] }} Tests
 * @typedef {Exit & Tests} Outcome
 * @typedef {{ ancestorTitles: string[], title: string, status: string }} TestJson
 * @typedef {{ name: string, status: string, assertionResults: TestJson[] }} FileJson
 */

const JSON_ARGS = { jest: ['--ci', '--json'], vitest: ['run', '--reporter=json'] }

/** A copy of zod's suite, and the ways to run it. What ran is taken from the runner's own report. */
export class Suite {
  /**
   * @param {import('./prepare.js').Runner} runner
   * @param {string} name
   */
  constructor(runner, name) {
    this.runner = runner
    this.folder = prepareZod(runner, name)
  }

  /**
   * @param {string[]} [files]
   * @returns {Outcome}
   */
  runBare(files = []) {
    return this.#run(['--config', BARE_CONFIG[this.runner], ...files])
  }

  /** @returns {Outcome} */
  runStrict() {
    return this.#run([], { TESTFILTER_STRICT: '1' })
  }

  /**
   * @param {string[]} args
   * @returns {Exit}
   */
  testfilter(...args) {
    return this.#node([binOf('testfilter', this.folder), ...args, '--runner', this.runner])
  }

  /** @returns {void} */
  assertUnedited() {
    const original = join(this.folder, '../node_modules/zod')
    const files = readdirSync(join(original, 'src'), { recursive: true, encoding: 'utf8' })
    const edited = files.filter(
      (file) =>
        file.endsWith('.ts') &&
        !readFileSync(join(original, 'src', file)).equals(
          readFileSync(join(this.folder, 'src', file)),
        ),
    )
    assert.deepEqual(edited, [], 'some sources differ from the package')
  }

  /**
   * @param {string[]} args
   * @param {Record<string, string>} [env]
   * @returns {Outcome}
   */
  #run(args, env) {
    const report = join(this.folder, '../results.json')
    rmSync(report, { force: true })
    const json = [...JSON_ARGS[this.runner], `--outputFile=${report}`]
    const exit = this.#node([binOf(this.runner, this.folder), ...json, ...args], env)
    try {
      return { ...exit, ...this.#testsIn(JSON.parse(readFileSync(report, 'utf8')).testResults) }
    } catch (cause) {
      throw new Error(`${this.runner} wrote no report:\n${exit.output}`, { cause })
    }
  }

  /**
   * @param {FileJson[]} files
   * @returns {Tests}
   */
  #testsIn(files) {
    const pathOf = (/** @type {FileJson} */ file) =>
      relative(this.folder, file.name).replaceAll('\\', '/')
    const withStatus = (/** @type {string} */ wanted) =>
      files.flatMap((file) =>
        file.assertionResults
          .filter(({ status }) => status === wanted)
          .map(({ ancestorTitles, title }) => [pathOf(file), ...ancestorTitles, title].join(' > ')),
      )
    return {
      files: files.length,
      passed: withStatus('passed'),
      failed: withStatus('failed'),
      unloadable: files
        .filter((file) => file.status === 'failed' && file.assertionResults.length === 0)
        .map(pathOf),
    }
  }

  /**
   * @param {string[]} args
   * @param {Record<string, string>} [env]
   * @returns {Exit}
   */
  #node(args, env) {
    const start = performance.now()
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.folder,
      env: { ...process.env, ...env },
      encoding: 'utf8',
      maxBuffer: Infinity,
    })
    return {
      status,
      output: stdout + stderr,
      seconds: Math.round((performance.now() - start) / 1000),
    }
  }
}

/**
 * @param {string} label
 * @param {Outcome} outcome
 * @returns {void}
 */
export function printOutcome(label, { files, passed, failed, unloadable, status, seconds }) {
  const counts = `${passed.length} tests pass, ${failed.length} fail, ${unloadable.length} files cannot load`
  console.log(`${label}: ${files} files, ${counts}; exit ${status} after ${seconds} s`)
}

/**
 * Namesakes count one by one.
 *
 * @param {Outcome} before
 * @param {Outcome} after
 * @returns {string[]} The tests that passed before, and did not run and pass afterwards.
 */
export function lostTests(before, after) {
  const left = [...after.passed]
  return before.passed.filter((test) => {
    const index = left.indexOf(test)
    if (index >= 0) left.splice(index, 1)
    return index < 0
  })
}
