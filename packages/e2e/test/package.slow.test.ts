import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest'
import { installed, ourDependencies, REPOSITORY, unpack, WORK } from './harness/install.js'
import { currentVersion } from './harness/targets.js'
import { Consumer, MANIFEST, type Manager, type Runner } from './harness/consumer.js'

const RUNNERS: Runner[] = ['jest', 'vitest']
const MANAGERS: Manager[] = ['npm', 'pnpm']
const TOOLS = join(REPOSITORY, 'packages/e2e/node_modules/.bin')
const NOT_IN_A_CLONE = ['.git', '.turbo', '.work', 'dist', 'lib', 'node_modules']
const DECLARATIONS = ['index', 'jest', 'vitest'].flatMap((name) => [
  `${name}.d.cts`,
  `${name}.d.ts`,
])

const CORE_USE = `import { defineConfig, Filter, Request, type Description } from 'testfilter'
const filter: Filter = Filter.of((test: Description) => test.titles.length > 1)
export const request: Request = Request.all().filterWith(filter)
export const config = defineConfig({ strict: true })
// @ts-expect-error
defineConfig({ strict: 'yes' })
`

/** The expected errors show that the types have not decayed to `any`. */
const TYPED_USE = {
  jest: `${CORE_USE}import Sequencer, { jestRunner } from 'testfilter/jest'
export class Own extends Sequencer {}
export const result = request.run(jestRunner({ runInBand: true }, { strict: true }))
// @ts-expect-error
jestRunner({}, { strict: 'yes' })
// @ts-expect-error
new Sequencer().shuffle()
`,
  vitest: `${CORE_USE}import { testFilter, vitestRunner } from 'testfilter/vitest'
import { defineConfig as defineVitest } from 'vitest/config'
export default defineVitest({ plugins: [testFilter({ strict: true })] })
export const result = request.run(vitestRunner({ globals: true }))
// @ts-expect-error
testFilter({ strict: 'yes' })
// @ts-expect-error
vitestRunner({ globals: 'yes' })
`,
}

/** `Request` has private members, so this fails if each format has its own declaration of it. */
const MIXED_USE = `import type { Request } from 'testfilter'
import { request } from './use.cjs'
export const required: Request = request
`

const tarball = inject('tarball')

describe('the package', () => {
  const folders: string[] = []
  const consumerIn = (parent: string) => {
    const consumer = new Consumer(parent)
    folders.push(consumer.root)
    return consumer
  }
  afterAll(() => {
    for (const folder of folders) rmSync(folder, { recursive: true, force: true })
  }, 60_000)

  test('is clean for publint', async () => {
    const output = await consumerIn(WORK).run(join(TOOLS, 'publint'), '--strict', tarball)
    expect(output).toContain('All good!')
  })

  test('is clean for attw', async () => {
    const output = await consumerIn(WORK).run(join(TOOLS, 'attw'), tarball)
    expect(output).toContain('No problems found')
  })

  test('holds the bundles, the types of each entry point, the schema, and nothing else', () => {
    const listing = execFileSync('tar', ['-tzf', tarball], { encoding: 'utf8' })
    const files = listing
      .trim()
      .split('\n')
      .map((file) => file.replace('package/', ''))
    const isBundle = (file: string) =>
      /^packages\/\w+\/dist\/(?:hangs\/|worker\/|jest-hooks\/build\/)?[^/]+\.c?js$/.test(file)
    expect(files.filter((file) => !isBundle(file)).toSorted()).toEqual([
      'LICENSE',
      'README.md',
      ...DECLARATIONS.map((file) => `dist/${file}`),
      'package.json',
      'packages/core/dist/schema.json',
    ])
  })

  describe.each(MANAGERS)('installed by %s', (manager) => {
    describe.each(RUNNERS)('beside %s', (runner) => {
      let consumer: Consumer
      beforeAll(async () => {
        consumer = consumerIn(WORK)
        await consumer.install(
          manager,
          tarball,
          `${runner}@${currentVersion(runner)}`,
          '@types/node@20',
        )
      }, 300_000)

      test('brings no other runner', () => {
        expect(consumer.installedRunners()).toEqual([runner])
      })

      test('filters a run from ESM and CommonJS configs', () => consumer.expectFiltering(runner))

      test('has a command that starts', async () => {
        const output = await consumer.run('node_modules/.bin/testfilter', '--version')
        expect(output.trim()).toBe(MANIFEST.version)
      })

      test('gives import and require the same objects', async () => {
        consumer.write({
          'same.cjs': `for (const name of ['testfilter', 'testfilter/${runner}']) {
            const required = require(name)
            import(name).then((imported) => {
              for (const key in imported) console.log(key, imported[key] === required[key])
            })
          }`,
        })
        const output = await consumer.run('node', 'same.cjs')
        expect(output).toContain('Description true')
        expect(output).toContain(`${runner}Runner true`)
        expect(output).not.toContain('false')
      })

      test.each([
        ['nodenext', 'nodenext'],
        ['bundler', 'preserve'],
      ])('has types that check under %s resolution', async (moduleResolution, module) => {
        const compilerOptions = {
          module,
          moduleResolution,
          strict: true,
          skipLibCheck: false,
          declaration: true,
          noEmit: true,
          types: ['node'],
        }
        consumer.write({
          'use.mts': TYPED_USE[runner],
          'use.cts': TYPED_USE[runner],
          'mixed.mts': MIXED_USE,
          'tsconfig.json': JSON.stringify({
            compilerOptions,
            files: ['use.mts', 'use.cts', 'mixed.mts'],
          }),
        })
        expect(await consumer.run(join(REPOSITORY, 'node_modules/.bin/tsc'))).toBe('')
      })
    })

    test('from a git URL, builds itself, brings no runner, and filters in both', async () => {
      const repository = mkdtempSync(join(WORK, 'clone-'))
      folders.push(repository)
      const url = commitSources(repository)
      // The runners are in the folder above, where the install neither sees nor changes them.
      const consumer = consumerIn(
        installed(Object.fromEntries(RUNNERS.map((runner) => [runner, currentVersion(runner)]))),
      )
      // pnpm builds a package from git only once it is allowed to, by its URL and commit.
      consumer.write({ 'pnpm-workspace.yaml': `onlyBuiltDependencies: ['testfilter@${url}']` })
      await consumer.install(manager, url)
      expect(consumer.installedRunners()).toEqual([])
      // This build had no runner to take types from.
      const typesIn = (root: string) =>
        DECLARATIONS.map((file) => readFileSync(join(root, 'dist', file), 'utf8'))
      expect(typesIn(join(consumer.root, 'node_modules/testfilter'))).toEqual(typesIn(REPOSITORY))
      for (const runner of RUNNERS) await consumer.expectFiltering(runner)
    })
  })

  // Later versions of Vite let a CommonJS config require an ES module. This one refuses.
  test('filters from CommonJS configs on Vitest 3.2 with Vite 5', async () => {
    const consumer = consumerIn(installed({ ...ourDependencies(), vitest: '3.2.7', vite: '5' }))
    unpack(tarball, join(consumer.root, 'node_modules/testfilter'))
    await consumer.expectFiltering('vitest')
  })
})

/** Makes a repository of the sources as they are now, committed or not, and gives its URL. */
function commitSources(folder: string) {
  cpSync(REPOSITORY, folder, {
    recursive: true,
    filter: (path) => path === REPOSITORY || !NOT_IN_A_CLONE.includes(basename(path)),
  })
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com']
  const git = (...args: string[]) =>
    execFileSync('git', args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim()
  git('init')
  git('add', '.')
  git(...author, 'commit', '--no-gpg-sign', '-m', 'Copy the sources')
  return `git+${pathToFileURL(folder).href}#${git('rev-parse', 'HEAD')}`
}
