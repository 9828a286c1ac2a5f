import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished } from 'vitest'
import { CHROMIUM_ARGS } from '../../../../scripts/chromium.js'
import { scenario } from '../harness/index.js'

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
    await tabTo('Show more')
    await page.keyboard.press('Enter')
    await shown('.matches .name').toHaveLength(150)
    await page.keyboard.press('Escape')
    await shown('.matches .name').toEqual([])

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
