// Node takes about a millisecond for each ES module that it loads, and Vitest loads the worker's
// side anew for each test file. So what runs is bundled: a few files for the main process, and a
// single one for each worker.
import { basename, join } from 'node:path'
import { build } from 'rolldown'

const CORE_WORKER = join(import.meta.dirname, '../packages/core/lib/worker.js')

/** For each package: the entries that share code, and those that must stand alone. */
const ENTRIES = {
  core: {
    shared: ['index', 'internal', 'commands'],
    alone: ['worker', 'hangs/watch', 'hangs/watchdog'],
  },
  scan: { shared: ['index'], alone: [] },
  jest: { shared: ['index', 'adapter'], alone: ['worker/run-file'] },
  vitest: {
    shared: ['index', 'adapter', 'global-setup'],
    alone: ['worker/runner', 'worker/browser-setup', 'worker/browser-setup-before-4.1'],
  },
  page: { shared: ['index'], alone: ['main'] },
  cli: { shared: ['bin', 'child', 'fallback'], alone: [] },
}

/** Jest leaves a frame out of the stacks that it prints if its path has `jest-…/build/` in it. */
const RENAMED = { 'worker/run-file': 'jest-hooks/build/run-file' }

/**
 * Bundles a package's compiled `lib` into its `dist`. Dependencies stay outside.
 *
 * @param {string} folder
 * @returns {Promise<string[]>} The files that it wrote, from `dist`.
 */
export async function bundle(folder) {
  const { shared, alone } = ENTRIES[basename(folder)]
  const outputs = await Promise.all(
    [shared, ...alone.map((entry) => [entry])].map((entries) =>
      build({
        cwd: folder,
        input: Object.fromEntries(
          entries.map((name) => [RENAMED[name] ?? name, `./lib/${name}.js`]),
        ),
        platform: 'neutral',
        external: (id) => /^[@#\w][^:]|^node:/.test(id) && id !== '#core/worker',
        resolve: { alias: { '#core/worker': CORE_WORKER } },
        // Sources find other files of `dist` from its top.
        output: {
          dir: join(folder, 'dist'),
          chunkFileNames: 'chunk-[name].js',
          minifyInternalExports: false,
        },
      }),
    ),
  )
  return outputs.flatMap(({ output }) => output.map(({ fileName }) => fileName))
}
