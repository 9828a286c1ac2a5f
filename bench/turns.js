// Forty files that wait a second each, of which eight take turns, on four workers.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { prepareZod } from '../examples/zod/prepare.js'
import { compare } from './compare.js'
import { commandsOf } from './measure.js'

const CONFIGS = {
  jest: {
    'jest.config.cjs': "module.exports = { watchman: false, testSequencer: 'testfilter/jest' }\n",
  },
  vitest: {
    'vitest.config.mjs':
      "import { testFilter } from 'testfilter/vitest'\nexport default { plugins: [testFilter()], test: { globals: true } }\n",
  },
}
const TEST = "test('waits', () => new Promise((resolve) => setTimeout(resolve, 1000)))\n"

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchTurns({ runners, rounds }) {
  for (const runner of runners) {
    const folder = join(prepareZod(runner, 'bench'), `../turns-${runner}`)
    const paths = Array.from({ length: 40 }, (_, n) => `${n < 8 ? 'db' : 'unit'}/${n}.test.js`)
    const files = {
      ...CONFIGS[runner],
      ...Object.fromEntries(paths.map((path) => [path, TEST])),
      'package.json': '{}',
      'serial.txt': '{ serial: db/ }\n',
    }
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), text)
    }
    const side = (label, workers, config, targets) => ({
      label,
      args: [...commandsOf(runner, folder).ours, `--maxWorkers=${workers}`],
      env: { TESTFILTER_CONFIG: config },
      targets,
    })
    compare(`${runner}: 40 files of a second each`, folder, rounds ?? 3, [
      side('in band', 1, 'none'),
      side('no rule', 4, 'none'),
      side('eight in one serial group', 4, 'serial.txt', [{ beside: 'no rule', most: 1.15 }]),
    ])
  }
}
