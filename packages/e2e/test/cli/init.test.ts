import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

scenario(
  'init writes a config that changes nothing, ignores the local file, and can be repeated',
  { plugin: false, files: { 'a.test.js': ['one'], '.gitignore': 'dist\r\nnode_modules' } },
  async (project) => {
    const { stdout, code } = await project.cli(['init'])
    expect(stdout).toContain(`'testfilter/${project.site.runner}'`)
    expect(stdout).not.toContain(project.pick({ jest: 'vitest', vitest: 'jest' }))
    expect(code).toBe(0)

    project.configure({})
    expect(await project.run()).toMatchObject({ code: 0, ran: ['a.test.js > one'] })
    project.write({ '.testfilterrc': '!mine\n' })
    expect((await project.cli(['init'])).stderr).toBe('testfilter: kept .testfilterrc\n')
    expect(project.read('.testfilterrc')).toBe('!mine\n')
    expect(project.read('.gitignore')).toBe('dist\r\nnode_modules\r\n.testfilterrc.local\r\n')
  },
)
