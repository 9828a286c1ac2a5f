import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { CONFIGS, Consumer, SUITE } from '../harness/consumer.js'
import { installed, npm, WORK } from '../harness/install.js'
import { currentVersion } from '../harness/targets.js'

test("Jest is filtered under Yarn's Plug'n'Play, in band, in workers and by a command", async () => {
  const tool = installed({ '@yarnpkg/cli-dist': '4.18.1' })
  const consumer = Consumer.forThisTest()
  // Yarn reads none of npm's settings.
  const env = {
    YARN_NPM_REGISTRY_SERVER: npm(['config', 'get', 'registry'], consumer.root).trim(),
    YARN_GLOBAL_FOLDER: join(WORK, 'yarn'),
    YARN_ENABLE_TELEMETRY: '0',
  }
  const yarn = async (...args: string[]) => {
    const { code, output } = await consumer.attempt(
      [join(tool, 'node_modules/.bin/yarn'), ...args],
      env,
    )
    expect(code, output).toBe(0)
    return output
  }
  consumer.write({
    ...SUITE,
    'c.test.js': "test('other', () => {})",
    'jest.config.cjs': CONFIGS.jest['jest.config.cjs'],
    'yarn.lock': '',
  })
  await yarn('add', `jest@${currentVersion('jest')}`, `testfilter@file:${inject('tarball')}`)
  expect(existsSync(join(consumer.root, '.pnp.cjs'))).toBe(true)

  for (const args of [
    ['jest', '-i'],
    ['jest', '-w2', '--no-cache'],
    ['testfilter', 'run', '#kept'],
  ])
    expect((await yarn(...args)).match(/<\w+>/g), args.join(' ')).toEqual(['<kept>'])

  consumer.write({ 'c.test.js': "test('loops', () => { for (;;); })" })
  const baseline = await yarn('testfilter', 'baseline', '--no-verify', '--hang-after', '4s')
  expect(baseline).toContain('c.test.js > loops # blocks at c.test.js')
})
