import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const FILES = 40
const TESTS = 25
const STALE_RULES = 50_000
const ENTRIES = 20_000

const upTo = (/** @type {number} */ count) => Array.from({ length: count }, (_, index) => index)

/**
 * Writes 40 files of 25 tests, a `.testfilterrc` and long lists of stale rules. The former names a
 * folder that the bare config ignores and tests marked `.skip`, so that both sides run the same.
 *
 * @param {string} folder
 * @param {'jest' | 'vitest'} runner
 * @returns {void}
 */
export function writePlainSuite(folder, runner) {
  writeSmallSuite(folder, runner, FILES)
  const entries = upTo(ENTRIES).map((n) => ({
    exclude: `src/file-${n % FILES}.test.js > Suite ${n % FILES} > gone ${n}`,
    reason: `expected ${n}, received 0`,
  }))
  entries.push({ exclude: 'legacy', reason: 'old' })
  const spelled = (/** @type {(entry: typeof entries[0]) => string} */ spell) => entries.map(spell)
  const files = {
    'entries.txt': spelled(({ exclude, reason }) => `!${exclude} # ${reason}\n`).join(''),
    'entries.lines': spelled(
      ({ exclude, reason }) => `{ exclude: '${exclude}', reason: '${reason}' }\n`,
    ).join(''),
    'entries.yaml': spelled(
      ({ exclude, reason }) => `- exclude: "${exclude}"\n  reason: "${reason}"\n`,
    ).join(''),
    'entries.json': `[\n${spelled((entry) => `  ${JSON.stringify(entry)}`).join(',\n')}\n]\n`,
    '.testfilterrc': [
      '!legacy',
      ...upTo(3).map((file) => `!src/file-${file}.test.js > Suite ${file} > off`),
    ].join('\n'),
    'stale.txt': [
      '!legacy',
      ...upTo(STALE_RULES).map(
        (n) => `!src/file-${n % FILES}.test.js > Suite ${n % FILES} > gone ${n}`,
      ),
    ].join('\n'),
  }
  write(folder, files)
}

/**
 * Writes files of 25 tests, the configs, and one rule, for a folder that the bare config ignores.
 *
 * @param {string} folder
 * @param {'jest' | 'vitest'} runner
 * @param {number} count
 * @returns {void}
 */
export function writeSmallSuite(folder, runner, count) {
  const imports = runner === 'vitest' ? "import { describe, expect, test } from 'vitest'\n" : ''
  const source = (/** @type {number} */ file) => {
    const tests = upTo(TESTS).map(
      (n) =>
        `  test('case ${file}-${n} holds', () => {\n    expect(${n} + 1).toBe(${n + 1})\n  })\n`,
    )
    return `${imports}describe('Suite ${file}', () => {\n${tests.join('')}  test.skip('off', () => {})\n})\n`
  }
  const configs = {
    jest: {
      'bare.config.cjs':
        "module.exports = { watchman: false, testPathIgnorePatterns: ['legacy'] }\n",
      'jest.config.cjs': "module.exports = { watchman: false, testSequencer: 'testfilter/jest' }\n",
    },
    vitest: {
      'bare.config.js': "export default { test: { exclude: ['legacy'] } }\n",
      'vitest.config.js':
        "import { testFilter } from 'testfilter/vitest'\nexport default { plugins: [testFilter()] }\n",
    },
  }
  write(folder, {
    ...configs[runner],
    ...Object.fromEntries(upTo(count).map((file) => [`src/file-${file}.test.js`, source(file)])),
    'package.json': JSON.stringify({ type: runner === 'vitest' ? 'module' : 'commonjs' }),
    'legacy/old.test.js': source(count),
    '.testfilterrc': '!legacy',
  })
}

/**
 * @param {string} folder
 * @param {Record<string, string>} files
 * @returns {void}
 */
function write(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
}
