import { cpSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync } from 'node:fs'
import { basename, delimiter, dirname, join } from 'node:path'
import { describe, expect, inject, test } from 'vitest'
import { sorted, type Site } from './harness/index.js'
import { REPOSITORY } from './harness/install.js'
import { start } from './harness/process.js'

const read = (path: string) => readFileSync(join(REPOSITORY, 'examples', path), 'utf8')

/** Runs a command in a copy of an example. `passed` has the titles that the runner ticked, in order. */
async function run(site: Site, example: string, command: string) {
  const cwd = mkdtempSync(join(site.folder, 'example-'))
  cpSync(join(REPOSITORY, 'examples', example), cwd, {
    recursive: true,
    filter: (path) => basename(path) !== 'node_modules',
  })
  const bin = join(cwd, 'node_modules/.bin')
  mkdirSync(bin, { recursive: true })
  symlinkSync(
    join(site.folder, 'node_modules/testfilter/packages/cli/dist/bin.js'),
    join(bin, 'testfilter'),
  )
  const PATH = [dirname(site.execPath), bin, join(site.nodeModules, '.bin'), process.env.PATH]
  // Without npx, which would download a command that it does not find.
  const exit = await start('sh', ['-c', command.replace('npx ', '')], {
    cwd,
    env: { PATH: PATH.join(delimiter) },
  }).exit
  const ticked = exit.output.matchAll(/^ *✓ (?:.* > )?(.*?)(?: \(?\d+ ?ms\)?)?$/gm)
  return { ...exit, passed: [...ticked].map(([, title]) => title) }
}

test('the Vitest and Jest examples have the same rules', () => {
  expect(read('jest/.testfilterrc')).toBe(read('vitest/.testfilterrc'))
})

describe.each(inject('sites'))('$name', (site) => {
  const script: string = JSON.parse(read(`${site.runner}/package.json`)).scripts.test

  /** Runs this runner's commands under a heading of the recipes. */
  function recipe(heading: string) {
    const sections = read('recipes/README.md').split(/^## /m)
    const section = sections.find((text) => text.startsWith(`${heading}\n`))!
    const commands = [...section.matchAll(/```sh\n(.*)\n(.*)\n```/g)].map(([, vitest, jest]) =>
      site.runner === 'jest' ? jest : vitest,
    )
    return Promise.all(commands.map((command) => run(site, 'recipes', command)))
  }

  function expectGreen(outcome: Awaited<ReturnType<typeof run>>, titles: string[]) {
    expect(sorted(outcome.passed), outcome.output).toEqual(sorted(titles))
    expect(outcome.code, outcome.output).toBe(0)
  }

  test('the example is green with its rules', async () => {
    const outcome = await run(site, site.runner, `TESTFILTER_STRICT=1 ${script}`)
    expectGreen(outcome, ['starts empty', 'adds prices', 'quotes commas'])
    expect(outcome.output).not.toContain('orders.test.js')
  })

  test('the example needs each of its exclusions', async () => {
    const { code, output } = await run(site, site.runner, `TESTFILTER_CONFIG=none ${script}`)
    expect(output).toMatch(/Tests:? +5 failed\W+3 passed/)
    expect(code).toBe(1)
  })

  test.each([
    ['Two tests from two files', ['adds prices @small', 'refuses a stranger']],
    ['A yes/no list', ['starts empty @small', 'adds prices @small', 'accepts a known user']],
    [
      'Small but not flaky',
      ['starts empty @small', 'adds prices @small', 'refuses a stranger', 'accepts a known user'],
    ],
    ['A product flavour', ['thanks the customer @flavor=paid']],
  ])('recipe: %s', async (heading, titles) => {
    const [outcome] = await recipe(heading)
    expectGreen(outcome, titles)
  })

  test('recipe: A device that a probe detects', async () => {
    const [absent, present] = await recipe('A device that a probe detects')
    const others = ['offers an upgrade @flavor=free', 'thanks the customer @flavor=paid']
    expectGreen(absent, others)
    expectGreen(present, [...others, 'reads a barcode @device'])
  })

  test('recipe: A request from a script', async () => {
    const [{ code, passed, stdout, output }] = await recipe('A request from a script')
    expect(passed, output).toEqual([
      'adds prices @small',
      'holds a thousand items @large',
      'starts empty @small',
      'accepts a known user',
      'refuses a stranger',
    ])
    expect(stdout).toContain('OK: 5 tests run, 5 passed, 0 failed, 1 skipped')
    expect(code).toBe(0)
  })

  test('recipe: An error report', async () => {
    const [{ code, stdout, output }] = await recipe('An error report')
    expect(stdout, output).toContain('FAILED: 1 test run, 0 passed, 1 failed, 1 skipped')
    expect(stdout).toContain('test/missing.test.js > initializationError: the file does not exist')
    expect(stdout).not.toContain('fixture')
    expect(code).toBe(1)
  })
})
