import { join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { CONFIGS, Consumer, SUITE } from '../harness/consumer.js'
import { installed, ourDependencies, unpack } from '../harness/install.js'
import { currentVersion } from '../harness/targets.js'

const OLD_VITEST = '2.1.9'

test.for([
  { runner: 'jest', version: '27.5.1', supported: '29.7', bin: ['bin/jest.js'] },
  { runner: 'vitest', version: OLD_VITEST, supported: '3.2', bin: ['vitest.mjs', 'run'] },
] as const)(
  'an old $runner fails at once, and is told which versions work',
  async ({ runner, version, supported, bin: [bin, ...args] }) => {
    const base = installed({ ...ourDependencies(), [runner]: version })
    const consumer = Consumer.forThisTest(base)
    const ours = join(consumer.root, 'node_modules/testfilter')
    unpack(inject('tarball'), ours)
    const config = `${runner}.config.cjs`
    consumer.write({ ...SUITE, [config]: CONFIGS[runner][config] })

    for (const command of [
      [join(base, 'node_modules', runner, bin), ...args],
      [join(ours, 'packages/cli/dist/bin.js'), 'list'],
    ]) {
      const { code, output } = await consumer.attempt(['node', ...command])
      expect(code, output).toBeGreaterThan(0)
      expect(output).toContain(version)
      expect(output).toContain(supported)
      expect(output).not.toMatch(/<(?:kept|dropped|loaded)>/)
    }
  },
)

test('npm installs the package beside an old Vitest, and Jest is filtered', async () => {
  const consumer = Consumer.forThisTest()
  await consumer.install('npm', `vitest@${OLD_VITEST}`, `jest@${currentVersion('jest')}`)
  await consumer.install('npm', inject('tarball'))
  await consumer.expectFiltering('jest')
})
