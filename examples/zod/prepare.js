import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { installExample } from '../../scripts/install-example.js'

/** @typedef {'vitest' | 'jest'} Runner */

/** For each runner, the config that leaves testfilter out. The default config has it. */
export const BARE_CONFIG = { vitest: 'bare.config.js', jest: 'bare.config.cjs' }

/**
 * Makes a fresh copy of the zod package, tests included, with our configs for one runner. The
 * runners and the packed build of testfilter are in `../node_modules` from there.
 *
 * @param {Runner} runner
 * @param {string} [name] The folder in `.work`. Runs at the same time need one each.
 * @returns {string} The folder to start the runner in.
 */
export function prepareZod(runner, name = `zod-${runner}`) {
  const installed = installExample('zod', name)
  const folder = join(installed, runner)
  // Neither runner looks for tests in node_modules.
  cpSync(join(installed, 'node_modules/zod'), folder, { recursive: true })
  return folder
}

/**
 * @param {Runner | 'testfilter'} command
 * @param {string} folder What `prepareZod` gave.
 * @returns {string} The command's script, for Node to run.
 */
export function binOf(command, folder) {
  const scripts = {
    jest: 'jest/bin/jest.js',
    vitest: 'vitest/vitest.mjs',
    testfilter: 'testfilter/packages/cli/dist/bin.js',
  }
  return join(folder, '../node_modules', scripts[command])
}
