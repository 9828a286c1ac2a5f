import { expect } from 'vitest'
import { scenario, type Project, shareOneWorker } from '../harness/index.js'

shareOneWorker()

const files = {
  'src/b.test.js': ['z @slow', { Cart: ['removes', 'adds'] }],
  'src/a.test.js':
    "test('fails', () => { ran('fails'); throw new Error('wrong sum') })\ntest('passes', () => { ran('passes') })",
  'other.test.js':
    "beforeAll(() => { ran('hook') })\ndescribe('Broken', () => { throw new Error('bad') })\ntest('one', () => { ran('one') })",
}

/** Runs the body as a user's script would, and gives what it returns. */
async function script(project: Project, body: string) {
  const { runner } = project.site
  project.write({
    'script.mjs': `
      import { alphabetical, Description, Filter, Request } from 'testfilter'
      import { ${runner}Runner as makeRunner } from 'testfilter/${runner}'
      const runner = makeRunner()
      console.log(JSON.stringify(await (async () => { ${body} })()))`,
  })
  const run = await project.node(['script.mjs'])
  expect(run).toMatchObject({ stderr: '', code: 0 })
  return { ...run, value: JSON.parse(run.stdout) }
}

for (const plugin of [undefined, false] as const) {
  scenario(
    `a request is filtered by a closure, sorted and run, ${plugin === false ? 'without' : 'with'} the plugin`,
    { files, plugin },
    async (project) => {
      const { value, ran } = await script(
        project,
        `
      const unwanted = 'slow'
      const request = Request.files('src/b.test.js', 'src/a.test.js').filterWith((test) => !test.tags.includes(unwanted)).sortWith(alphabetical)
      const result = await runner.run(request)
      return { ...result, failures: result.failures.map(({ description, message }) => [description.selector, message]), text: String(result) }`,
      )
      expect(ran).toEqual([
        'fails',
        'passes',
        'src/b.test.js > Cart > adds',
        'src/b.test.js > Cart > removes',
      ])
      expect(value).toMatchObject({
        success: false,
        counts: { run: 4, passed: 3, failed: 1, skipped: 1, filesNotLoaded: 1 },
        failures: [['src/a.test.js > fails', 'wrong sum']],
        errors: [],
      })
      expect(value.text).toMatch(
        /^FAILED: 4 tests run, 3 passed, 1 failed, 1 skipped\n1\) src\/a\.test\.js > fails/,
      )
    },
  )
}

scenario(
  "describing runs no body or hook, and a suite's description keeps its tests",
  { files: { ...files, '.testfilterrc': '!#fails' } },
  async (project) => {
    const { value, ran } = await script(
      project,
      `
    const tree = await Request.all().sortWith(alphabetical).describe(runner)
    const outline = (node) => node.children.length ? { [node.titles.at(-1) ?? node.path]: node.children.map(outline) } : node.kind + ' ' + node.titles.at(-1)
    const cart = tree.children[1].children[1].children[0]
    const { counts } = await Request.runner(runner).filterWith(cart).run()
    return [outline(tree), counts.passed]`,
    )
    expect(value).toEqual([
      {
        '.': [
          { 'other.test.js': [{ Broken: ['error initializationError: bad'] }, 'test one'] },
          {
            src: [
              { 'src/a.test.js': ['test passes'] },
              { 'src/b.test.js': [{ Cart: ['test adds', 'test removes'] }, 'test z @slow'] },
            ],
          },
        ],
      },
      2,
    ])
    expect(ran).toEqual(['src/b.test.js > Cart > removes', 'src/b.test.js > Cart > adds'])
  },
)

scenario(
  'one test, a missing file, nothing left and a bad config each have their result',
  { files },
  async (project) => {
    const { value, ran } = await script(
      project,
      `
    const view = ({ success, failures, errors }) => [success, ...failures.map(({ description }) => description.displayName), ...errors]
    return [
      view(await runner.run(Request.test('src/b.test.js', 'Cart', 'adds'))),
      view(await runner.run(Request.file('gone.test.js'))),
      view(await runner.run(Request.file('src').filterWith(Filter.ALL.negate()))),
      await makeRunner({}, { tags: 'a &' }).run().catch(({ name, message }) => [name, message.split('\\n')[0]]),
      process.exitCode ?? process.env.NODE_ENV ?? 'untouched',
    ]`,
    )
    expect(ran).toEqual(['src/b.test.js > Cart > adds'])
    expect(value).toEqual([
      [true],
      [false, "gone.test.js > initializationError: Cannot find the test file 'gone.test.js'"],
      [false, expect.stringMatching(/^No tests found matching \.\/src and not \(all tests\)/)],
      ['TestFilterError', 'testfilter: an error in the configuration'],
      'untouched',
    ])
  },
)
