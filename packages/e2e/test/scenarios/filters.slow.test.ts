import { expect } from 'vitest'
import { scenario, sorted, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const WORKERS = { jest: { maxWorkers: 2 }, vitest: { maxWorkers: 2 } }

scenario(
  'filters as an object, a factory and a class, in three module formats, in workers',
  {
    ...WORKERS,
    files: {
      'a.test.js': ['object', 'factory', 'kept'],
      'b.test.js': ['class', 'variable', 'kept'],
      'object.mjs':
        "export default { describe: () => 'object', shouldRun: (test) => test.titles[0] !== 'object' }",
      'factory.cjs':
        "module.exports = ({ not }) => ({ describe: () => 'not ' + not, shouldRun: (test) => test.titles[0] !== not })",
      'class.ts': `import type { Description, Filter } from 'testfilter'
      export default class implements Filter {
        constructor(private readonly options: { not: string }) {}
        describe(): string { return 'class' }
        shouldRun(test: Description): boolean { return !test.displayName.endsWith(this.options.not) }
      }`,
      '.testfilterrc': {
        filters: [
          './object.mjs',
          { use: './factory.cjs', options: { not: 'factory' } },
          { use: './class.ts', options: { not: 'class' } },
        ],
      },
    },
  },
  async (project) => {
    const run = await project.run({ env: { TESTFILTER_FILTERS: './factory.cjs?not=variable' } })
    expect(sorted(run.ran)).toEqual(['a.test.js > kept', 'b.test.js > kept'])
  },
)

scenario(
  'shouldRun sees tests only, mayContain keeps a file from loading, and suppresses skips an error',
  {
    files: {
      'a.test.js': ['one @fast', { Cart: ['adds'] }, { Off: ['never asked'] }],
      'heavy.test.js': ['two'],
      'gpu.test.js': "throw new Error('no gpu')",
      'typo.test.js': "throw new Error('a typo')",
      'filter.cjs': `module.exports = {
      describe: () => 'mine',
      shouldRun(test) { console.error('asked', test.kind, test.path, test.titles.join('/'), test.tags.join()); return true },
      mayContain: (node) => node.path !== 'heavy.test.js' && node.titles[0] !== 'Off',
      suppresses: (error) => error.cause === 'no gpu',
    }`,
      '.testfilterrc': { filters: ['./filter.cjs'] },
    },
  },
  async (project) => {
    const run = await project.run()
    expect(run.stderr.match(/^asked.*/gm)).toEqual([
      'asked test a.test.js one @fast fast',
      'asked test a.test.js Cart/adds ',
    ])
    expect(run.loaded).not.toContain('heavy.test.js')
    expect(run.statuses).toMatchObject({
      'a.test.js > Off > never asked': 'skipped',
      'gpu.test.js > initializationError: no gpu': 'skipped',
      'typo.test.js > initializationError: a typo': 'failed',
    })
  },
)

scenario(
  'a filter that throws fails the run, naming the filter and the test',
  {
    ...WORKERS,
    files: {
      'a.test.js': ['one'],
      'b.test.js': ['one'],
      'filter.cjs':
        "const fail = () => { throw new Error('oops') }\nmodule.exports = ({ at }) => ({ describe: () => 'mine', shouldRun: () => true, [at]: fail })",
      '.testfilterrc': '!#initializationError',
    },
  },
  async (project) => {
    const inTest = await project.run({ env: { TESTFILTER_FILTERS: './filter.cjs?at=shouldRun' } })
    expect(inTest.stderr).toMatch(
      /testfilter: the filter mine \(\.\/filter\.cjs\) threw in shouldRun on \.\/[ab]\.test\.js > one: oops/,
    )
    expect(inTest).toMatchObject({ ran: [], code: 1 })
    const inFile = await project.run({ env: { TESTFILTER_FILTERS: './filter.cjs?at=mayContain' } })
    expect(inFile.stderr).toMatch(
      /the filter mine .* threw in mayContain on \.\/[ab]\.test\.js: oops/,
    )
    expect(inFile).toMatchObject({ loaded: [], code: 1 })
  },
)
