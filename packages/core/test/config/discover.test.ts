import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { formatOf } from '../../src/config/formats/sections.js'
import {
  inChild,
  settingsAt,
  settingsOf,
  project,
  refusalOf,
  texts,
  WITH_CHILD,
} from '../support/project.js'

const JSON_CONFIG = '{ "rules": ["!a"] }'

describe('a config is found', () => {
  test.each([
    ['.testfilterrc', '!a'],
    ['.testfilterrc', `# why\n${JSON_CONFIG}`],
    ['.testfilterrc', '# why\n\nrules:\n  - "!a"'],
    ['.testfilterrc.json', JSON_CONFIG],
    ['.testfilterrc.yaml', 'rules: ["!a"]'],
    ['.testfilterrc.yml', '- exclude: a'],
    ['.config/testfilterrc', '!a'],
    ['.config/testfilterrc.yml', '- exclude: a'],
    ['testfilter.config.json', JSON_CONFIG],
    ['package.json', `{ "name": "app", "testfilter": ${JSON_CONFIG} }`],
  ])('in %s, holding %j', async (name, content) => {
    const settings = await settingsOf({ [name]: content })
    expect([settings.config, texts(settings.rules)]).toEqual([join(settings.root, name), ['!a']])
  })

  test('in every kind of script', WITH_CHILD, async () => {
    const scripts = {
      js: `module.exports = ${JSON_CONFIG}`,
      cjs: `module.exports = ${JSON_CONFIG}`,
      mjs: `export default ${JSON_CONFIG}`,
      mts: `export default ${JSON_CONFIG} as object`,
      cts: `module.exports = ${JSON_CONFIG} as object`,
      ts: `const config: object = ${JSON_CONFIG}\nexport default config`,
    }
    const files = Object.entries(scripts).flatMap(([extension, content]) => [
      [`rc-${extension}/.testfilterrc.${extension}`, content],
      [`config-${extension}/testfilter.config.${extension}`, content],
    ])
    files.push(['named/testfilter.config.mjs', 'export const rules = ["!a"]'])
    files.push([
      'promised/testfilter.config.cjs',
      `module.exports = Promise.resolve(${JSON_CONFIG})`,
    ])
    const found = await inChild(
      project(Object.fromEntries(files)),
      `const { loadSettings } = await core('config/settings')
       const found = []
       for (const [file] of ${JSON.stringify(files)}) {
         const settings = await loadSettings({ runnerRoot: file.split('/')[0], env: {}, options: [], files: new Set() })
         found.push(settings.rules.map((rule) => rule.selector.text))
       }
       return found`,
    )
    expect(found).toEqual(files.map(() => ['a']))
  })

  test('upward, and its folder is the root', async () => {
    const root = project({ '.testfilterrc': '!a', 'packages/x/package.json': '{}' })
    expect(await settingsAt(join(root, 'packages/x'))).toMatchObject({ root })
  })

  test('in the nearest folder, even if it is empty', async () => {
    const root = project({ '.testfilterrc': '!a', 'x/.testfilterrc': '' })
    expect(await settingsAt(join(root, 'x'))).toMatchObject({ root: join(root, 'x'), rules: [] })
  })

  test('no higher than the root of the repository or worktree', async () => {
    const root = project({ '.testfilterrc': '!a', 'inner/.git': 'gitdir: ..' })
    const inner = join(root, 'inner')
    expect(await settingsAt(inner)).toMatchObject({ root: inner, config: undefined, rules: [] })
  })

  test('and refused, if it is a link that leads nowhere', async () => {
    const root = project({ '.testfilterrc': '!a', 'x/a.js': '' })
    symlinkSync(join(root, 'gone'), join(root, 'x/.testfilterrc'))
    await expect(settingsAt(join(root, 'x'))).rejects.toThrow(/\.testfilterrc/)
  })

  test('from where a link leads', async () => {
    const root = project({ '.testfilterrc': '!a', 'x/.testfilterrc.local': '!b' })
    const link = join(project(), 'link')
    symlinkSync(join(root, 'x'), link)
    const settings = await settingsAt(link)
    expect([settings.root, texts(settings.rules)]).toEqual([root, ['!a', '!b']])
  })

  test.each(['{ "devDependencies": { "testfilter": "1" } }', '{ broken', '', '\0\0\0'])(
    'beside the package.json %j',
    async (manifest) => {
      const settings = await settingsOf({ 'package.json': manifest, '.testfilterrc': '!a' })
      expect(texts(settings.rules)).toEqual(['!a'])
    },
  )
})

test.each([
  ['.testfilterrc', '', '.testfilterrc.yaml', 'rules: []'],
  ['.testfilterrc', '!a', '.config/testfilterrc', '!b'],
  ['package.json', '{ "testfilter": {} }', 'testfilter.config.ts', ''],
])('%s beside another config is an error', async (first, content, second, other) => {
  const message = await refusalOf(settingsOf({ [first]: content, [second]: other }))
  expect(message).toContain('two configs in one folder')
  expect(message).toContain(first)
  expect(message).toContain(second)
})

describe('TESTFILTER_CONFIG', () => {
  const files = { '.testfilterrc': '!a', '.testfilterrc.local': '!b', 'ci/rules.yml': '- "!c"' }

  test('names the config, whose folder is the root', async () => {
    const root = project(files)
    const settings = await settingsAt(root, { env: { TESTFILTER_CONFIG: 'ci\\rules.yml' } })
    expect([settings.root, texts(settings.rules)]).toEqual([join(root, 'ci'), ['!c']])
  })

  test('wins over the option, and as "none" uses no file', async () => {
    const options = [{ config: 'ci/rules.yml' }]
    expect(texts((await settingsAt(project(files), { options })).rules)).toEqual(['!c'])
    const settings = await settingsAt(project(files), {
      options,
      env: { TESTFILTER_CONFIG: 'none' },
    })
    expect(settings).toMatchObject({ config: undefined, local: undefined, rules: [] })
  })

  test.each([
    ['gone.yml', 'there is no such file'],
    ['ci', 'it is a folder'],
  ])('as %s is refused', async (name, fault) => {
    expect(await refusalOf(settingsOf(files, { TESTFILTER_CONFIG: name }))).toContain(
      `TESTFILTER_CONFIG  cannot read ${name}: ${fault}`,
    )
  })
})

test.each([
  ['{}', 'json'],
  ['# c\n{\n  "rules": []', 'json'],
  ['// c\n{}', 'json'],
  ['---\n', 'yaml'],
  ['rules:', 'yaml'],
  ['rule-files: x', 'yaml'],
  ['{a,b}.test.ts', 'lines'],
  ['[id]/a.ts', 'lines'],
  ['C:\\app\\a.ts', 'lines'],
  ['a.ts > initializationError: x', 'lines'],
  ['# rules:\n!a', 'lines'],
])('a .testfilterrc that starts %j holds %s', (text, format) => {
  expect(formatOf('.testfilterrc', text)).toBe(format)
})

describe("other tools' settings in the working folder", () => {
  test.for([
    ['package.json', '\ufeff{}'],
    ['.config/config.json', '{ broken'],
    ['.config/config.json', '{ "other": 1 }'],
    [
      '.config/config.json',
      '{ "cosmiconfig": { "searchPlaces": [], "mergeSearchPlaces": false } }',
    ],
  ])('do not hide the config: %j', WITH_CHILD, async ([name = '', content = '']) => {
    const root = project({ [name]: content, '.testfilterrc': '!a' })
    expect(await inChild(root, 'return (await load()).rules.length')).toBe(1)
  })

  test('are not run', WITH_CHILD, async () => {
    const root = project({ '.config/config.js': 'process.exit(7)', '.testfilterrc': '!a' })
    expect(await inChild(root, 'return (await load()).rules.length')).toBe(1)
  })
})

test('a file of lines loads no library', WITH_CHILD, async () => {
  const loadedFor = (text: string) =>
    inChild(
      project({ '.testfilterrc': text, 'package.json': '{}' }),
      `await load()
       const { createRequire } = await import('node:module')
       return Object.keys(createRequire(root + '/').cache).join()`,
    )
  const library = /[\\/](?:yaml|micromatch|jiti|fastest-levenshtein)[\\/]/
  expect(await loadedFor('!src/**/*.{a,b}.ts > x *')).not.toMatch(library)
  expect(await loadedFor('rules: &all ["!a"]')).toMatch(library)
})

test('a named config has its own folder for a root, also under .config', async () => {
  const root = project({ '.config/testfilterrc': '!../src' })
  const env = { TESTFILTER_CONFIG: join(root, '.config/testfilterrc') }
  expect((await settingsAt(root, { env })).root).toBe(join(root, '.config'))
  expect((await settingsAt(root)).root).toBe(root)
})
