import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']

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
 * The Chromium in E2E_CHROMIUM or on PATH. Without one, on Linux, it installs Debian's package.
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
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((file) => existsSync(file))
}

/** @returns {string | undefined} */
function installChromium() {
  if (process.platform !== 'linux')
    throw new Error('found no Chromium: set E2E_CHROMIUM to the path of Chromium or Chrome')
  const sudo = process.getuid?.() === 0 ? [] : ['sudo']
  for (const step of [['update'], ['install', '--yes', '--no-install-recommends', 'chromium']]) {
    const [command = '', ...args] = [...sudo, 'apt-get', ...step]
    execFileSync(command, args, { stdio: 'inherit' })
  }
  return findChromium()
}
