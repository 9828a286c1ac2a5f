import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** These keep Chromium from calling home. */
export const CHROMIUM_ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/**
 * The Chromium in E2E_CHROMIUM or on PATH. Without one, it installs Debian's package.
 *
 * @returns {string | undefined}
 */
export function chromiumPath() {
  return process.env.E2E_CHROMIUM || (findChromium() ?? installChromium())
}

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
