// Bundles the compiler's declarations into those that are published. Rolldown's plugin for this
// needs a later Node than the package does, and an install from a git URL builds on the user's Node.
import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { isAbsolute, join, relative } from 'node:path'

const ROOT = join(import.meta.dirname, '..')
const OUTPUT = join(ROOT, 'dist')

/** For each entry point: where the compiler wrote the declarations of its package. */
const ENTRIES = {
  index: join(ROOT, 'packages/core/dist'),
  jest: join(ROOT, 'packages/jest/dist'),
  vitest: join(ROOT, 'packages/vitest/dist'),
}

/**
 * Writes the declarations of each entry point into the root's `dist`. Each type is declared once,
 * for `import` and `require` alike: two copies of a class with private members are not assignable.
 *
 * @returns {Promise<void>}
 */
export async function bundleDeclarations() {
  if (isUpToDate()) return
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')])
  const build = await rollup({
    input: Object.fromEntries(
      Object.entries(ENTRIES).map(([name, folder]) => [name, join(folder, 'index.d.ts')]),
    ),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    // Otherwise an entry would import packages whose types it does not use, and users may lack them.
    treeshake: { moduleSideEffects: 'no-external' },
    plugins: [dts()],
  })
  await build.write({
    dir: OUTPUT,
    entryFileNames: '[name].d.ts',
    manualChunks: (id) => (relative(ENTRIES.index, id).startsWith('..') ? undefined : 'index'),
    hoistTransitiveImports: false,
  })
  for (const name of Object.keys(ENTRIES)) {
    const text = `import api = require('./${name}.js')\nexport = api\n`
    writeFileSync(join(OUTPUT, `${name}.d.cts`), text)
  }
}

/**
 * Bundling takes as long as the rest of a build, and most edits change no declaration.
 *
 * @returns {boolean}
 */
function isUpToDate() {
  const inputs = Object.values(ENTRIES).flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.d.ts'))
      .map((file) => join(folder, file)),
  )
  const outputs = Object.keys(ENTRIES).map((name) => join(OUTPUT, `${name}.d.cts`))
  const timeOf = (/** @type {string} */ file) =>
    statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
  const lastChange = Math.max(...[import.meta.filename, ...inputs].map(timeOf))
  return outputs.every((file) => timeOf(file) > lastChange)
}
