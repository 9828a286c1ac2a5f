import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const NEEDS_SCRIPT = `
  test('needs the script', () => {
    ran(process.env.SPEED)
    expect([process.env.SPEED, typeof gc]).toEqual(['fast', 'function'])
  })`

scenario(
  'commands take the variables and options of the script that runs their runner',
  {
    vitest: { pool: 'forks' },
    plugin: false,
    files: { 'a.test.js': NEEDS_SCRIPT, 'b.test.js': ['one'] },
  },
  async (project) => {
    const { runner } = project.site
    const own = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const start = project.pick({
      jest: 'node --expose-gc node_modules/.bin/jest',
      vitest: 'NODE_OPTIONS=--expose-gc vitest',
    })
    const scripts = {
      test: `SPEED=other ${project.pick({ jest: 'vitest', vitest: 'jest' })} --config missing.js`,
      unit: `SPEED=fast ${start} --config other.${own} a.test --watch --coverage`,
    }
    project.write({
      'package.json': { scripts },
      [`other.${own}`]: project.read(own),
      [own]: 'throw new Error("not this config")',
    })
    const reporter = project.pick({ jest: '--reporters=default', vitest: '--reporter=dot' })
    const baseline = await project.cli(['baseline', '--runner', runner, '--', reporter])
    expect(baseline).toMatchObject({ code: 0, ran: ['fast'] })
    expect(baseline.stderr).toMatch(/following the "unit" script: .* a\.test .*, with SPEED/)
    expect(baseline.stderr).toContain('config does not load testfilter')
    expect(project.exists('known-issues.txt')).toBe(false)

    const run = await project.cli(['run', '--script', 'unit', '--', 'b.test'])
    expect(run).toMatchObject({ code: 0, ran: ['b.test.js > one'] })
  },
)

scenario(
  'a script that cannot be read gets a note, and one that is not there an error',
  { only: 'jest', files: { 'a.test.js': ['one'] } },
  async (project) => {
    project.write({ 'package.json': { scripts: { test: 'cd app && jest --config app.js' } } })
    expect(await project.cli(['list'])).toMatchObject({
      stdout: './a.test.js > one\n',
      stderr: expect.stringContaining('leaves out the variables and options of the "test" script'),
    })
    expect(await project.cli(['list', '--script', 'unit'])).toMatchObject({
      code: 2,
      stderr: 'testfilter: package.json has no script "unit"\n',
    })
  },
)
