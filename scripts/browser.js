// Runs the tests of browser mode and of the report's page in a real Chromium. E2E_RUNNERS chooses
// the versions of Vitest.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { chromiumPath } from './chromium.js'

const env = {
  E2E_RUNNERS: 'vitest',
  ...process.env,
  E2E_CHROMIUM: chromiumPath(),
}
const cwd = join(import.meta.dirname, '../packages/e2e')
const args = ['node_modules/vitest/vitest.mjs', 'run', 'test/browser']
process.exitCode = spawnSync(process.execPath, args, { cwd, env, stdio: 'inherit' }).status ?? 1
