import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

scenario(
  "init writes a config that changes nothing, ignores the local file, edits the runner's config, and can be repeated",
  { plugin: false, files: { 'a.test.js': ['one', 'two'], '.gitignore': 'dist\r\nnode_modules' } },
  async (project) => {
    const name = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
    const before = project.read(name)
    const { stdout, code } = await project.cli(['init', '--no-edit'])
    expect(stdout).toContain(`'testfilter/${project.site.runner}'`)
    expect(stdout).not.toContain(project.pick({ jest: 'vitest', vitest: 'jest' }))
    expect([code, project.read(name)]).toEqual([0, before])

    expect((await project.cli(['init'])).stdout).toMatch(/^Changed [^]*\n\+ .*testfilter\//)
    expect(await project.select('#one')).toMatchObject({ code: 0, ran: ['a.test.js > one'] })
    project.write({ '.testfilterrc': '!mine\n' })
    expect(await project.cli(['init'])).toMatchObject({
      stderr: 'testfilter: kept .testfilterrc\n',
      stdout: `${name} has testfilter in it already.\n`,
    })
    expect(project.read('.testfilterrc')).toBe('!mine\n')
    expect(project.read('.gitignore')).toBe('dist\r\nnode_modules\r\n.testfilterrc.local\r\n')
  },
)

scenario(
  'init creates a config beside package.json',
  { plugin: false, files: { 'src/broken.test.js': "throw new Error('no')" } },
  async (project) => {
    const { runner } = project.site
    rmSync(
      join(project.root, project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })),
    )
    project.write({ 'package.json': { scripts: { test: `MODE=fast ${runner} --bail=1` } } })
    expect((await project.cli(['init'], { cwd: 'src' })).stderr).toContain('wrote ../.testfilterrc')
    expect((await project.run()).output).toContain('initializationError: no')
  },
)
