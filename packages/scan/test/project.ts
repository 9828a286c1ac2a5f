import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve, sep } from 'node:path'
import { onTestFinished } from 'vitest'
import { createScanner } from '../src/scanner.js'
import type { Doubt, PossibleTest } from '#core'
import type { ImportKind, Resolver, ScanEnvironment } from '../src/host.js'

export type Files = Record<string, string>

export interface Options {
  file?: string
  setupFiles?: string[]
  aliases?: Files
  isCached?: boolean
  trust?: string[]
  allDoubts?: boolean
  /** `require` for a runner that hoists `jest.mock`. */
  mocks?: ImportKind
  hasTransform?: boolean
  /** Gets each specifier that the runner is asked to resolve. */
  resolved?: string[]
}

export function createProject(files: Files) {
  const root = realpathSync.native(mkdtempSync(join(tmpdir(), 'testfilter-scan-')))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  write(root, files)
  return root
}

export function write(root: string, files: Files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
}

/** A scanner for a runner that finds relative files, aliases, and `node_modules/<name>/index.js`. */
export function scannerFor(
  root: string,
  {
    setupFiles = [],
    aliases = {},
    isCached,
    trust = [],
    allDoubts,
    mocks = 'import',
    hasTransform = true,
    resolved,
  }: Options = {},
) {
  const resolver: Resolver = {
    dependsOn: (specifier) => (specifier.startsWith('.') ? 'path' : 'package'),
    settings: { text: JSON.stringify(aliases), files: [] },
    resolve(specifier, importer) {
      resolved?.push(specifier)
      if (specifier.startsWith('virtual:')) return 'virtual'
      const files = /^[./]/.test(specifier)
        ? ['', '.js', '/index.js'].map((end) => resolve(dirname(importer), specifier + end))
        : [
            join(dirname(importer), `node_modules/${specifier}/index.js`),
            join(root, aliases[specifier] ?? `node_modules/${specifier}/index.js`),
          ]
      const file = files.find((each) => existsSync(each) && statSync(each).isFile())
      return file ? [realpathSync(file)] : 'missing'
    },
  }
  const environment: ScanEnvironment = {
    root,
    environmentFiles: [],
    setupFiles: setupFiles.map((file) => join(root, file)),
    mocking: {
      hoistedKind: mocks,
      replacedKinds: ['import', mocks],
      manualMockFor: (name) => [join(root, `__mocks__/${name}.js`)].find(existsSync),
    },
    resolverFor: () => resolver,
    mayRewriteImports: () => hasTransform,
  }
  const cache = isCached ? { root, key: '' } : undefined
  return createScanner({ cache, environmentOf: async () => environment }, { trust, allDoubts })
}

/** Scans with nothing wanted, and gives the tests that the scan saw and its doubt, if it has one. */
export async function scanIn(root: string, options: Options = {}) {
  const tests: PossibleTest[] = []
  const file = join(root, options.file ?? 'a.test.ts')
  const verdict = await scannerFor(root, options).scan(file, (test) => {
    tests.push(test)
    return false
  })
  const doubt =
    verdict.doubt &&
    printDoubt(verdict.doubt)
      .replaceAll(root + sep, '')
      .replaceAll(sep, '/')
  return { tests, titles: tests.map(printTitles), doubt }
}

export function scan(files: Files | string, options: Options = {}) {
  const all = typeof files === 'string' ? { [options.file ?? 'a.test.ts']: files } : files
  return scanIn(createProject(all), options)
}

function printDoubt({ file, line, text }: Doubt) {
  return `${file}${line ? `:${line}` : ''}: ${text}`
}

/** `…` is unknown text and `**` is unknown levels. */
function printTitles({ titles }: PossibleTest) {
  return titles.map((shape) => shape?.join('…') ?? '**').join(' > ')
}
