import { execSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'

const ROOT = join(import.meta.dirname, '..')

/**
 * Copies an example into `.work`, and installs it there with the packed build, as a user gets it.
 * Of an earlier copy only the other packages are kept.
 *
 * @param {string} example Its folder in `examples`.
 * @param {string} [name] The copy's folder in `.work`.
 * @returns {string} The copy's path.
 */
export function installExample(example, name = `example-${example}`) {
  const folder = join(ROOT, '.work', name)
  mkdirSync(folder, { recursive: true })
  const earlier = readdirSync(folder).filter((entry) => entry !== 'node_modules')
  for (const entry of [...earlier, 'node_modules/testfilter', 'node_modules/.cache'])
    rmSync(join(folder, entry), { recursive: true, force: true })
  cpSync(join(ROOT, 'examples', example), folder, {
    recursive: true,
    filter: (path) => basename(path) !== 'node_modules',
  })
  const tarball = npm(`pack ../.. --ignore-scripts`, folder).trim().split('\n').at(-1)
  npm(
    `install --save-dev --no-audit --no-fund --no-package-lock --ignore-scripts ./${tarball}`,
    folder,
  )
  return folder
}

/**
 * @param {string} command
 * @param {string} cwd
 * @returns {string}
 */
function npm(command, cwd) {
  return execSync(`npm --loglevel=error ${command}`, { cwd, encoding: 'utf8' })
}
