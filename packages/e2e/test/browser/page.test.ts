import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished } from 'vitest'
import { CHROMIUM_ARGS } from '../../../../scripts/chromium.js'
import { scenario, type Project } from '../harness/index.js'

const HOSTILE = '</script><img src="missing.png" onerror="document.title=1"><!--'

scenario(
  'the page searches, works by keyboard, keeps titles as text, and asks for nothing',
  {
    only: ({ name }) => name === 'vitest@4.1',
    files: {
      'src/cart.test.js': [{ Cart: ['adds', 'removes', 'empties', HOSTILE] }],
      'src/date.test.js': `test('leap seconds', () => { throw new Error(${JSON.stringify(HOSTILE)}) })`,
      'lib/many.test.js': Array.from({ length: 150 }, (_, at) => `row ${at}`),
      'lib/gpu.test.js': "throw new Error('no gpu')",
      '.testfilterrc': {
        rules: [
          {
            exclude: '#*es',
            reason: 'Needs a server.',
            owner: 'shop',
            issue: 'https://example.com/issues/7',
            expires: '2020-01-01',
          },
          {
            failing: '#leap seconds',
            reason: HOSTILE,
            owner: HOSTILE,
            issue: 'javascript:alert(1)',
          },
          '!lib/gpu.test.js > initializationError',
        ],
      },
    },
  },
  async (project) => {
    await project.run({ env: { TESTFILTER_REPORT: 'ci/here.json' } })
    const other = JSON.parse(project.read('ci/here.json'))
    other.facts.platform = 'aix'
    const cart = other.files.find(({ path }) => path === 'src/cart.test.js')
    Object.assign(cart.tests[0], { status: 'failed', error: 'only on aix' })
    project.write({ 'ci/other.json': other })
    expect((await project.cli(['report', 'ci', '--html', 'page.html'])).code).toBe(1)

    const { page, address, requests, complaints, shown, focused, tabTo } = await open(project)

    await shown('.progress h2').toEqual([
      '97.4% 151 of 155 tests pass on every platform, in the files that load',
    ])
    await shown('.problems li').toEqual([expect.stringContaining('aix: the run failed')])
    await shown('.causes .name').toEqual(['Needs a server.', 'only on aix', HOSTILE, 'no gpu'])
    await shown('.owners .bad').toEqual(['1 expired'])

    await page.keyboard.press('/')
    await page.keyboard.type('CART rem')
    await shown('.matches .name').toEqual(['Cart › removes'])
    await page.getByRole('searchbox').fill('onerror=')
    await shown('.matches .name').toEqual(['leap seconds', `Cart › ${HOSTILE}`])
    await tabTo('leap seconds')
    await page.keyboard.press('Enter')
    await shown('pre').toEqual([expect.stringContaining(HOSTILE)])
    await page.getByRole('searchbox').fill('row')
    await shown('.matches .name').toHaveLength(100)
    await page.locator('.matches .copy').last().focus()
    await tabTo('Show more')
    await page.keyboard.press('Enter')
    await shown('.matches .name').toHaveLength(150)
    await page.keyboard.press('Escape')
    await shown('.matches .name').toEqual([])
    expect(await page.evaluate('document.activeElement.tagName')).not.toBe('INPUT')

    await tabTo('Needs a server.')
    await page.keyboard.press('Enter')
    await shown('.matches .name').toEqual(['Cart › removes', 'Cart › empties'])
    await page.goBack()
    await expect.poll(focused).toBe('Needs a server.')
    await tabTo('src/')
    await page.keyboard.press('Enter')
    await shown('.tree li .name').toEqual(['src/', 'lib/', 'gpu.test.js', 'many.test.js'])
    await tabTo(`${HOSTILE}1 rule`)
    await page.keyboard.press('Enter')
    await shown('.rules .notes span').toContain('javascript:alert(1)')

    const links = await page.evaluate(
      `[...document.links].map((link) => link.getAttribute('href'))`,
    )
    expect(links.filter((link) => !link.startsWith('#'))).toEqual(['https://example.com/issues/7'])
    expect(await page.locator('img').count()).toBe(0)
    await page.setViewportSize({ width: 360, height: 700 })
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360)
    const background = async (colorScheme: string) => {
      await page.emulateMedia({ colorScheme })
      return page.evaluate('getComputedStyle(document.body).backgroundColor')
    }
    expect(await background('dark')).not.toBe(await background('light'))
    expect({ requests, complaints }).toEqual({ requests: [address], complaints: [] })
  },
)

const ODD = `it's "a" > b * $HOME \\ c`

scenario(
  'a row gives what runs its test, and the lists answer by platform, rule and history',
  {
    only: ({ name }) => name === 'vitest@4.1',
    files: {
      'odd.test.js': [{ 'a > b': [ODD, ODD.replace('*', 'star')] }, 'left out', 'both', 'one'],
      'many.test.js': Array.from({ length: 150 }, (_, at) => `row ${at}`),
      '.testfilterrc': {
        rules: [
          { exclude: '#left out', owner: 'shop', expires: '2020-01-01' },
          { exclude: '#long gone', owner: 'billing' },
        ],
      },
    },
  },
  async (project) => {
    await project.run({ env: { TESTFILTER_REPORT: 'green.json' } })
    await project.cli(['report', 'green.json', '--html', 'page.html'])
    const { page, address, complaints, shown } = await open(project)
    const search = (text: string) => page.getByRole('searchbox').fill(text)
    const follow = (name: string) => page.getByRole('link', { name }).first().click()
    async function copy(noun: string): Promise<string> {
      const read = () => page.evaluate('navigator.clipboard.readText()')
      await page.evaluate("navigator.clipboard.writeText('nothing')")
      await page.getByRole('button', { name: `Copy ${noun}` }).click()
      await expect.poll(read, { timeout: 20_000 }).not.toBe('nothing')
      return read()
    }
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write'])
    await shown('.verdict h2').toEqual(['This run passed'])

    const runInShell = (command: string) => {
      const bin = join(project.site.folder, 'node_modules/testfilter/packages/cli/dist/bin.js')
      const line = command.replace(/^npx testfilter/, `"${project.site.execPath}" "${bin}"`)
      execFileSync('sh', ['-c', line], { cwd: project.root, stdio: 'pipe' })
      return project.takeLog().ran
    }
    await search('b * $home')
    const selector = await copy('selector')
    const ran = [`odd.test.js > a > b > ${ODD}`]
    expect(await project.cli(['run', selector])).toMatchObject({ code: 0, ran })
    expect(runInShell(await copy('command'))).toEqual(ran)
    await search("'./odd.test.js#left *'")
    await shown('.matches .name').toEqual(['left out'])
    expect(runInShell(await copy('command'))).toEqual(['odd.test.js > left out'])
    await search(selector)
    await shown('.matches .name').toEqual([`a > b › ${ODD}`])

    for (const [words, rule] of [
      ['stale', '!#long gone'],
      ['billing', '!#long gone'],
      ['expired', '!#left out'],
    ]) {
      await search(words)
      await shown('.rules code').toEqual([rule])
    }

    await page.keyboard.press('Escape')
    await page.getByRole('link', { name: /^many.test.js/ }).click()
    await page.getByRole('button', { name: 'Show more' }).click()
    await page.getByRole('searchbox').pressSequentially('149')
    await shown('.matches .name').toEqual(['row 149'])
    await page.goBack()
    await shown('.matches .name').toHaveLength(150)

    for (const [platform, titles] of Object.entries({ aix: ['both'], sunos: ['both', 'one'] })) {
      const report = JSON.parse(project.read('green.json'))
      report.facts.platform = platform
      for (const test of report.files.find(({ path }) => path === 'odd.test.js').tests) {
        if (titles.includes(test.titles[0]))
          Object.assign(test, { status: 'failed', error: `wrong on ${platform}` })
      }
      project.write({ [`ci/${platform}.json`]: report })
    }
    await project.cli(['report', 'ci', '--html', 'page.html'])
    await page.setViewportSize({ width: 360, height: 700 })
    await page.goto(`${address}?again`)
    expect(
      (await page.locator('.platforms li > a').first().boundingBox()).height,
    ).toBeGreaterThanOrEqual(44)
    await page.locator('.platforms').getByRole('link', { name: '2 failing', exact: true }).click()
    await shown('.matches .why').toEqual(['wrong on sunos', 'wrong on sunos'])
    await shown('.verdict').toEqual([])
    await page.goBack()
    await follow('1 only here')
    await shown('.matches .name').toEqual(['one'])
    await page.goBack()
    await follow('wrong on sunos')
    await shown('.matches .why').toEqual(['wrong on sunos', 'wrong on sunos'])
    expect(complaints).toEqual([])
  },
)

scenario(
  'the page leads with the changes since a base, and shows a migration',
  {
    only: ({ name }) => name === 'vitest@4.1',
    files: {
      'a.test.js': [HOSTILE, `${HOSTILE} too`],
      'gone.test.js': ['one', 'two', 'three'],
      'same.test.js': ['stays'],
    },
  },
  async (project) => {
    await project.run({ env: { TESTFILTER_REPORT: 'base.json' } })
    rmSync(join(project.root, 'gone.test.js'))
    const title = JSON.stringify(HOSTILE)
    project.write({
      'a.test.js': `test(${title}, () => { throw new Error(${title}) })
        test(${title} + ' too', () => {})
        test('new', () => {})`,
    })
    await project.run({ env: { TESTFILTER_REPORT: 'ci/vitest.json' } })
    await project.cli(['report', 'ci', '--against', 'base.json', '--html', 'page.html'])
    const { page, address, complaints, shown } = await open(project)
    const changes = '[aria-label="Changes"]'
    await shown('.verdict h2').toEqual(['This comparison did not pass'])
    expect(await page.locator('.card h2').first().textContent()).toBe('Changes')
    await shown(`${changes} header .hint`).toEqual([
      'Since the base: 1 broken, 3 vanished, 1 added',
    ])
    await shown(`${changes} .name`).toEqual([HOSTILE, 'gone.test.js', 'new'])
    await shown(`${changes} .notes span`).toContain('the whole file, 3 tests')
    expect(await page.locator('img').count()).toBe(0)
    await page.locator(`${changes} a`).first().click()
    await shown('pre').toEqual([expect.stringContaining(HOSTILE)])
    await shown('.matches .name').toEqual([HOSTILE])

    // What the fallback would report: it has kept one file, and run it.
    const fallback = JSON.parse(project.read('ci/vitest.json'))
    const kept = fallback.files.find(({ path }) => path === 'a.test.js')
    kept.tests[0] = { titles: [HOSTILE], status: 'passed' }
    project.write({
      'ci/jest.json': { ...fallback, runner: 'jest', files: [{ ...kept, heldBy: [HOSTILE] }] },
    })
    await project.cli(['report', 'ci', '--html', 'page.html'])
    await page.goto(`${address}?again`)
    await shown('.moved').toEqual(['1 of 2 files moved to Vitest', '1 of 4 tests moved to Vitest'])
    await page.getByLabel('From Jest to Vitest').getByRole('link', { name: HOSTILE }).click()
    await shown('.detail code').toEqual([
      expect.stringMatching(/^npx testfilter run '.*' --runner vitest$/),
    ])
    expect(complaints).toEqual([])
  },
)

/** Opens the project's page.html in Chromium. */
async function open(project: Project) {
  const { chromium } = createRequire(join(project.site.nodeModules, 'any.js'))('playwright')
  const browser = await chromium.launch({
    executablePath: process.env.E2E_CHROMIUM,
    args: CHROMIUM_ARGS,
  })
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const [requests, complaints]: string[][] = [[], []]
  page.on('request', (request) => requests.push(request.url()))
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('console', (message) => complaints.push(message.text()))
  const address = pathToFileURL(join(project.root, 'page.html')).href
  await page.goto(address)

  const texts = (selector: string) => page.locator(`${selector}:visible`).allTextContents()
  const shown = (selector: string) => expect.poll(() => texts(selector), { timeout: 20_000 })
  const focused = () => page.evaluate('document.activeElement.textContent')
  async function tabTo(text: string) {
    for (let presses = 0; !(await focused()).startsWith(text); presses++) {
      expect(presses, `Tab reaches ${text}`).toBeLessThan(60)
      await page.keyboard.press('Tab')
    }
  }

  return { page, address, requests, complaints, shown, focused, tabTo }
}
