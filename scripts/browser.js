// Runs the browser-mode tests in a real Chromium. Without one on PATH or in E2E_CHROMIUM, it
// installs Debian's package. E2E_RUNNERS chooses the versions of Vitest.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** @returns {string | undefined} */
function findChromium() {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) =>
      ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
    )
    .find((file) => existsSync(file))
}

/** @returns {string | undefined} */
function installChromium() {
  const sudo = process.getuid?.() === 0 ? [] : ['sudo']
  for (const step of [['update'], ['install', '--yes', '--no-install-recommends', 'chromium']]) {
    const [command = '', ...args] = [...sudo, 'apt-get', ...step]
    execFileSync(command, args, { stdio: 'inherit' })
  }
  return findChromium()
}

const env = {
  E2E_RUNNERS: 'vitest',
  ...process.env,
  E2E_CHROMIUM: process.env.E2E_CHROMIUM || (findChromium() ?? installChromium()),
}
const cwd = join(import.meta.dirname, '../packages/e2e')
process.exitCode =
  spawnSync('npm', ['test', '--', 'test/browser'], { cwd, env, stdio: 'inherit' }).status ?? 1
