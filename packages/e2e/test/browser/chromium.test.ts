import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, sorted, type Project } from '../harness/index.js'

const ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

function useChromium(project: Project) {
  const launch = JSON.stringify({ executablePath: process.env.E2E_CHROMIUM, args: ARGS })
  const browser =
    project.site.version < 4
      ? `provider: 'playwright', instances: [{ browser: 'chromium', launch: ${launch} }]`
      : `provider: (await import('@vitest/browser-playwright')).playwright({ launchOptions: ${launch} }), instances: [{ browser: 'chromium' }]`
  project.write({
    'log.mjs': 'globalThis.ran = (name) => console.log(`ran:${name}:${typeof document}`)',
    'vitest.config.mjs': `import { testFilter } from 'testfilter/vitest'
      export default {
        plugins: [testFilter()],
        test: { globals: true, setupFiles: ['./log.mjs'], browser: { enabled: true, headless: true, screenshotFailures: false, ${browser} } },
      }`,
  })
}

const ranIn = ({ stdout }: { stdout: string }) =>
  [...stdout.matchAll(/^ran:(.*):object$/gm)].map(([, name]) => name)

scenario(
  'browser mode skips, orders, names load errors and knows failures',
  {
    only: 'vitest',
    files: {
      'a.test.js': `
      test('one', () => { ran('one') })
      describe('Gone', () => { beforeAll(() => { ran('hook') }); test('two', () => { ran('two') }) })
      describe('Broken', () => { throw new Error('bad table') })
      test('known', () => { ran('known'); throw new Error('known') })
      test('last', () => { ran('last') })`,
      'b.test.js': "ran('b is loaded')",
      'c.test.js': "throw new Error('no gpu')",
      'd.test.js': "import './gone.js'",
      '.testfilterrc': {
        rules: ['!a.test.js > Gone', '!b.test.js', { failing: '#known' }],
        order: 'reverse',
        strict: true,
      },
    },
  },
  async (project) => {
    useChromium(project)
    const run = await project.run()
    expect(ranIn(run)).toEqual(['last', 'known', 'one'])
    expect(
      sorted(Object.keys(run.statuses).filter((name) => run.statuses[name] === 'failed')),
    ).toEqual([
      'a.test.js > Broken > initializationError: bad table',
      'c.test.js > initializationError: no gpu',
      "d.test.js > initializationError: Cannot find module './gone.js'",
    ])
    expect(run.code).toBe(1)

    project.write({ '.testfilterrc.local': '!#initializationError' })
    const green = await project.run()
    expect(green.stderr).toContain(
      '1 file not loaded, 1 test skipped, 3 errors suppressed, 1 known failure',
    )
    expect(green.code).toBe(0)
  },
)

scenario(
  'browser mode selects by title, and keeps snapshots',
  {
    only: 'vitest',
    files: {
      'a.test.js':
        "test('one', () => { ran('one'); expect(1).toMatchSnapshot() })\ndescribe('S', () => { test('two', () => { expect(2).toMatchSnapshot() }) })",
      'b.test.js': ['three'],
    },
  },
  async (project) => {
    useChromium(project)
    await project.run({ args: ['-u'] })
    const before = project.read('__snapshots__/a.test.js.snap')
    project.write({
      'a.test.js': project
        .read('a.test.js')
        .replace("test('two'", "throw new Error('bad'); test('two'"),
    })
    const run = await project.select('a.test.js > one', { args: ['-u'] })
    expect(ranIn(run)).toEqual(['one'])
    expect(project.read('__snapshots__/a.test.js.snap')).toBe(before)
    expect(run.code).toBe(0)
  },
)

scenario(
  'browser mode selects by line, and applies slow',
  {
    only: 'vitest',
    files: {
      'a.test.ts': `interface Gone {
          line: number
        }
        test('other', () => { ran('other') })
        test('waits', { timeout: 20 }, async () => {
          await new Promise((done) => setTimeout(done, 100))
          ran('waits')
        })`,
      '.testfilterrc': { rules: [{ slow: '#waits', timeout: '1m' }] },
    },
  },
  async (project) => {
    useChromium(project)
    const run = await project.select('a.test.ts:6')
    expect(ranIn(run)).toEqual(['waits'])
    expect(run.code).toBe(0)
  },
)

scenario(
  'in browser mode, slow gives expect.element the raised time',
  {
    only: 'vitest',
    files: { '.testfilterrc': { rules: [{ slow: '#appears', timeout: '1m' }] } },
  },
  async (project) => {
    useChromium(project)
    project.write({
      'a.test.js': `import { page } from '${project.site.version < 4 ? '@vitest/browser/context' : 'vitest/browser'}'
        const appears = (text) => async () => {
          setTimeout(() => document.body.append(Object.assign(document.createElement('p'), { textContent: text })), 1500)
          await expect.element(page.getByText(text)).toBeInTheDocument()
        }
        test('appears', appears('one'), 300)
        test('no rule', appears('two'), 300)`,
    })
    expect((await project.run()).statuses).toEqual({
      'a.test.js > appears': 'passed',
      'a.test.js > no rule': 'failed',
    })
  },
)

scenario(
  '-u keeps the screenshot of a known failure',
  { only: ({ runner, version }) => runner === 'vitest' && version >= 4 },
  async (project) => {
    useChromium(project)
    const update = async (colour: string) => {
      project.write({
        'a.test.js': `describe('Box', () => test.for(['failing', 'flaky', 'plain'])('%s', async (name) => {
          document.body.innerHTML = '<div style="width: 9px; height: 9px; background: ${colour}"></div>'
          await expect.element(document.body.firstChild).toMatchScreenshot(name)
        }))`,
      })
      expect((await project.run({ args: ['-u'] })).code).toBe(0)
      const folder = join(project.root, '__screenshots__/a.test.js')
      return sorted(readdirSync(folder)).map((name) => readFileSync(join(folder, name), 'base64'))
    }
    const red = await update('red')
    project.write({ '.testfilterrc': { rules: [{ failing: '#failing' }, { flaky: '#flaky' }] } })
    const blue = await update('blue')
    expect(blue.map((picture, at) => picture === red[at])).toEqual([true, true, false])
  },
)

scenario(
  'browser mode fails a run that breaks a serial rule, and keeps it with one page',
  {
    only: 'vitest',
    files: {
      '.testfilterrc': "{ serial: '*' }",
      // Long enough for the other page to open.
      'a.test.js': "test('a', () => new Promise((end) => setTimeout(end, 4000)), 60_000)",
      'b.test.js': "test('b', () => new Promise((end) => setTimeout(end, 4000)), 60_000)",
    },
  },
  async (project) => {
    useChromium(project)
    const parallel = await project.run({ args: ['--maxWorkers=2'] })
    expect(parallel.output).toMatch(/test.js ran beside .*test.js, against serial: \*/)
    expect(parallel.code).toBe(1)
    expect(await project.run({ args: ['--no-file-parallelism'] })).toMatchObject({ code: 0 })
  },
)
