// Installs the workspace and runs the turbo tasks that are named, with only Node and npm at hand.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'

const ROOT = join(import.meta.dirname, '..')

/** The tools are no dependencies of the root, which an install from a git URL would fetch. */
const TOOLS = join(ROOT, 'packages/e2e/node_modules/.bin')

/** Left out, so that the output of a test run ends with the test runner's own count. */
const TURBO_TOTALS = /^ *(?:Tasks|Cached|Time): {4}\d/

/** @type {{ packageManager: string }} */
const { packageManager } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

await withPnpm('pnpm install --frozen-lockfile --ignore-scripts --loglevel=warn')
await withPnpm(`turbo run --log-order=stream --log-prefix=none ${process.argv.slice(2).join(' ')}`)

/**
 * Runs a command with the pinned pnpm on its path, and exits if it fails.
 *
 * @param {string} command
 * @returns {Promise<void>}
 */
async function withPnpm(command) {
  const child = spawn(`npx --yes --package=${packageManager} -- ${command}`, {
    cwd: ROOT,
    shell: true,
    stdio: ['inherit', 'pipe', 'inherit'],
    env: {
      ...process.env,
      PATH: `${TOOLS}${delimiter}${process.env.PATH}`,
      TURBO_TELEMETRY_DISABLED: '1',
      TURBO_GLOBAL_WARNING_DISABLED: '1',
    },
  })
  let blankLines = ''
  createInterface(child.stdout).on('line', (line) => {
    if (line === '') blankLines = '\n'
    else if (!TURBO_TOTALS.test(line)) {
      console.log(blankLines + line)
      blankLines = ''
    }
  })
  const [code] = await once(child, 'close')
  if (code !== 0) process.exit(code ?? 1)
}
