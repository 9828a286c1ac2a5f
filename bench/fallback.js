// What `fallback` adds to a run: asking the other runner about 1,000 files, and judging each.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { prepareZod } from '../examples/zod/prepare.js'
import { commandsOf, measure } from './measure.js'
import { showSpread, spreadOf, verdict } from './spread.js'

const FILES = 1000
const MOST_SECONDS = 1

/**
 * Both sides run the one file that is held back, so that the others' time does not hide the cost.
 *
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchFallback({ runners, rounds = 7 }) {
  for (const runner of runners) {
    const folder = join(prepareZod(runner, 'bench'), '../fallback')
    const paths = Array.from({ length: FILES }, (_, n) => `src/${n}.test.js`)
    const files = {
      ...Object.fromEntries(paths.map((path) => [path, "test('one', () => {})\n"])),
      'package.json': '{ "jest": { "watchman": false, "testSequencer": "testfilter/jest" } }',
      'vitest.config.mjs':
        "import { testFilter } from 'testfilter/vitest'\nexport default { plugins: [testFilter()], test: { globals: true } }\n",
      'only.yaml': `only: ${paths[0]}\n`,
      'fallback.yaml': `fallback: ${runner}\nrules: [{ exclude: ${paths[0]}, when: '!${runner}' }]\n`,
    }
    rmSync(folder, { recursive: true, force: true })
    mkdirSync(join(folder, 'src'), { recursive: true })
    for (const [path, text] of Object.entries(files)) writeFileSync(join(folder, path), text)

    const args = commandsOf(runner, folder).ours
    const sides = ['only', 'fallback'].map((label) => ({
      label,
      args,
      env: { TESTFILTER_CONFIG: `${label}.yaml` },
    }))
    const [without, withKey] = measure({ folder, sides, rounds, warmUp: sides }).figures
    const more = (/** @type {'samples' | 'cpu'} */ key) =>
      spreadOf(withKey[key].map((time, round) => time - without[key][round]))
    console.log(`\n${runner} as the fallback, with ${FILES} files; ${rounds} rounds`)
    console.log(
      `  ${showSpread(more('samples'), 2)} s more; ${verdict(more('samples').median, MOST_SECONDS)}`,
    )
    console.log(`  ${showSpread(more('cpu'), 2)} s more of CPU time`)
  }
}
