import { describe, expect, test } from 'vitest'
import { inChild, project, WITH_CHILD } from '../support/project.js'

const methods = (name: string) => `describe() { return ${name} }, shouldRun() { return true }`

describe('filter modules', WITH_CHILD, () => {
  test('are objects, factories or classes, in any kind of module', async () => {
    const forms = {
      object: `{ ${methods('"object"')} }`,
      factory: `(options) => ({ ${methods('options.flavor')} })`,
      promised: `async (options) => ({ ${methods('options.flavor')} })`,
      class:
        'class { constructor(o) { this.o = o } describe() { return this.o.flavor } shouldRun() { return true } }',
      fields: 'class { constructor(o) { this.describe = () => o.flavor } shouldRun = () => true }',
    }
    const starts = {
      mjs: 'export default ',
      cjs: 'module.exports = ',
      'compiled.cjs': 'exports.__esModule = true\nexports.default = ',
      ts: 'enum Kind { A }\nexport default ',
      cts: 'const kind: number = 1\nmodule.exports = ',
    }
    const modules = Object.entries(starts).flatMap(([extension, start]) =>
      Object.entries(forms).map(([form, code]) => ({
        form,
        use: `./${form}.${extension}`,
        code: start + code,
      })),
    )
    const filters = modules.map(({ use }) => ({ use, options: { flavor: use } }))
    const root = project({
      '.testfilterrc': JSON.stringify({ filters }),
      ...Object.fromEntries(modules.map(({ use, code }) => [use, code])),
    })
    expect(
      await inChild(root, 'return (await load()).filters.map(({ filter }) => filter.describe())'),
    ).toEqual(modules.map(({ form, use }) => (form === 'object' ? form : use)))
  })

  test('add up from the config, packages and the variable, with their options', async () => {
    const code = `module.exports = (options) => ({ ${methods('JSON.stringify(options)')} })`
    const root = project({
      '.testfilterrc': 'filters: [./flavor, shared-filter]',
      'flavor.js': code,
      'node_modules/shared-filter/index.js': code,
    })
    const described = await inChild(
      root,
      `const { filters } = await load({ TESTFILTER_FILTERS: './flavor.js?flavor=free&a=b%2Cc, flavor.js' })
       return filters.map(({ filter }) => filter.describe())`,
    )
    expect(described).toEqual(['{}', '{}', '{"flavor":"free","a":"b,c"}', '{}'])
  })

  test('are each named when they fail', async () => {
    const root = project({
      '.testfilterrc': 'filters:\n- ./a.mjs\n- ./b.mjs\n- ./c.mjs',
      'a.mjs': 'import "./gone.mjs"',
      'b.mjs': 'export default () => { throw new Error("no device") }',
      'c.mjs': 'export default { shouldRun: () => true }',
    })
    const message = await inChild(root, 'return refusal()')
    expect(message).toContain('.testfilterrc:2:3  cannot load ./a.mjs: Cannot find module')
    expect(message).toContain('.testfilterrc:3:3  the filter ./b.mjs threw: no device')
    expect(message).toContain('.testfilterrc:4:3  ./c.mjs gives no filter')
  })
})

describe('probes', WITH_CHILD, () => {
  test('are called once, and only if their term is used', async () => {
    const root = project({
      '.testfilterrc': `
conditions: { docker: ./docker.ts, gpu: ./gpu.cjs, unused: ./unused.cjs }
requires: { db: docker, queue: docker & gpu }
rules: [{ exclude: a, when: not docker }]`,
      'docker.ts': 'export default async (): Promise<number> => ++globalThis.calls',
      'gpu.cjs': 'module.exports = () => ""',
      'unused.cjs': 'throw new Error("loaded")',
    })
    const body = 'globalThis.calls = 0; return [Object.fromEntries((await load()).probes), calls]'
    expect(await inChild(root, body)).toEqual([{ docker: true, gpu: false }, 1])
  })

  test('that throw, or are no function, are errors', async () => {
    const root = project({
      '.testfilterrc': 'conditions:\n  a: ./a.mjs\n  b: ./b.mjs\nrequires: { x: a | b }',
      'a.mjs': 'export default async () => { throw new Error("no socket") }',
      'b.mjs': 'export default true',
    })
    const message = await inChild(root, 'return refusal()')
    expect(message).toContain('.testfilterrc:2:6  the probe "a" threw: no socket')
    expect(message).toContain('.testfilterrc:3:6  the probe "b" must have a function')
  })
})

test('an order module gives a comparator or orderItems', WITH_CHILD, async () => {
  const root = project({
    '.testfilterrc': 'order: { files: ./files.cjs, tests: ./tests.mjs }',
    'files.cjs': 'module.exports = (a, b) => a - b',
    'tests.mjs': 'export const orderItems = (items) => items.toReversed()',
    'bad.mjs': 'export default 1',
  })
  const results = await inChild(
    root,
    `const { files, tests } = (await load()).order
     return [files.ordering(3, 1), tests.ordering.orderItems([1, 2]), await refusal({ TESTFILTER_ORDER: './bad.mjs' })]`,
  )
  expect(results).toEqual([
    2,
    [2, 1],
    expect.stringContaining('./bad.mjs must export a comparator'),
  ])
})

test.for(['mjs', 'cjs', 'ts'])(
  'an edited .%s config is read again',
  WITH_CHILD,
  async (extension) => {
    const start = extension === 'cjs' ? 'module.exports =' : 'export default'
    const seen = await inChild(
      project(),
      `const { writeFileSync } = await import('node:fs')
     const seen = []
     for (const value of ['"a"', '"b" +', '"c"', '"a"']) {
       writeFileSync('testfilter.config.${extension}', '${start} { tags: ' + value + ' }')
       seen.push(await load().then((settings) => settings.tags.expression.text, (error) => error.name))
     }
     return seen`,
    )
    expect(seen).toEqual(['a', 'TestFilterError', 'c', 'a'])
  },
)
