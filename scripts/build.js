// Builds the packages in the folders that are named. Types are left to `typecheck`, so that this
// also works in an install from a git URL, where neither test runner is there to give its types.
import { spawnSync } from 'node:child_process'
import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { bundle } from './bundle.js'
import { bundleDeclarations } from './declarations.js'

/** @typedef {Record<string, string>} Paths */

const ROOT = join(import.meta.dirname, '..')
const TSC = join(ROOT, 'node_modules/typescript/bin/tsc')
const OUTPUT = /\.(?:d\.(c?)ts|(c?)js)$/

/** @type {{ bin: Paths, imports: Paths, exports: Paths }} */
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
const folders = process.argv.slice(2).map((folder) => resolve(folder))

const { status } = spawnSync(process.execPath, [TSC, '--build', '--noCheck', ...folders], {
  stdio: 'inherit',
})
if (status !== 0) process.exit(status ?? 1)

for (const folder of folders) {
  const bundled = await bundle(folder)
  // Jest must find these in CommonJS, as they are written.
  for (const file of readdirSync(join(folder, 'lib')).filter((name) => name.endsWith('.cjs'))) {
    copyFileSync(join(folder, 'lib', file), join(folder, 'dist', file))
  }
  for (const file of readdirSync(join(folder, 'dist'), { recursive: true, encoding: 'utf8' })) {
    if (isStale(folder, file, bundled)) rmSync(join(folder, 'dist', file))
    else if (OUTPUT.test(file)) spellOutImports(join(folder, 'dist', file))
  }
}
const names = folders.map((folder) => basename(folder))
if (names.includes('core')) await writeSchema()
// The CLI depends on all the others, so they have been built by now.
if (names.includes('cli')) {
  chmodSync(join(ROOT, manifest.bin.testfilter), 0o755)
  await bundleDeclarations()
}

/**
 * The compiler never deletes the output of a source that is gone, nor Rolldown an old chunk.
 *
 * @param {string} folder
 * @param {string} file From the folder's `dist`.
 * @param {string[]} bundled
 * @returns {boolean}
 */
function isStale(folder, file, bundled) {
  if (file.endsWith('.js')) return !bundled.includes(file.replaceAll('\\', '/'))
  return OUTPUT.test(file) && !existsSync(join(folder, 'src', file.replace(OUTPUT, '.$1$2ts')))
}

/**
 * Writes relative paths in place of `#core` and the like. Neither `require` under Yarn's
 * Plug'n'Play nor the bundler of declarations can follow those.
 *
 * @param {string} file A bundle, or a file of declarations.
 * @returns {void}
 */
function spellOutImports(file) {
  const text = readFileSync(file, 'utf8')
  const spelled = text.replaceAll(/(?<=(?:from |import[ (])['"])#[^'"]+/g, (name) => {
    if (!Object.hasOwn(manifest.imports, name)) return name
    const path = relative(dirname(file), join(ROOT, manifest.imports[name])).replaceAll('\\', '/')
    return path.startsWith('.') ? path : `./${path}`
  })
  if (spelled !== text) writeFileSync(file, spelled)
}

/** @returns {Promise<void>} */
async function writeSchema() {
  const { jsonSchema } = await import('../packages/core/lib/config/definition.js')
  const text = `${JSON.stringify(jsonSchema(), undefined, 2)}\n`
  writeFileSync(join(ROOT, manifest.exports['./schema.json']), text)
}
