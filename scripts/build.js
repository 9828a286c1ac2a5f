// Builds the packages in the folders that are named. Types are left to `typecheck`, so that this
// also works in an install from a git URL, where neither test runner is there to give its types.
import { spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

const ROOT = join(import.meta.dirname, '..')
const TSC = join(ROOT, 'node_modules/typescript/bin/tsc')
const OUTPUT = /\.(?:d\.(c?)ts|(c?)js)$/

/** @type {{ bin: { testfilter: string }, exports: Record<string, string> }} */
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
const folders = process.argv.slice(2).map((folder) => resolve(folder))

const { status } = spawnSync(process.execPath, [TSC, '--build', '--noCheck', ...folders], {
  stdio: 'inherit',
})
if (status !== 0) process.exit(status ?? 1)

for (const folder of folders) removeStaleOutput(folder)
if (folders.includes(join(ROOT, 'packages/core'))) await writeSchema()
if (folders.includes(join(ROOT, 'packages/cli')))
  chmodSync(join(ROOT, manifest.bin.testfilter), 0o755)

/**
 * The compiler never deletes the output of a source that is gone, and it would be packed.
 *
 * @param {string} folder
 * @returns {void}
 */
function removeStaleOutput(folder) {
  for (const file of readdirSync(join(folder, 'dist'), { recursive: true, encoding: 'utf8' })) {
    if (OUTPUT.test(file) && !existsSync(join(folder, 'src', file.replace(OUTPUT, '.$1$2ts'))))
      rmSync(join(folder, 'dist', file))
  }
}

/** @returns {Promise<void>} */
async function writeSchema() {
  const { jsonSchema } = await import('../packages/core/dist/config/definition.js')
  const text = `${JSON.stringify(jsonSchema(), undefined, 2)}\n`
  writeFileSync(join(ROOT, manifest.exports['./schema.json']), text)
}
