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
process.exitCode =
  spawnSync('npm', ['test', '--', 'test/browser'], { cwd, env, stdio: 'inherit' }).status ?? 1
