import { lstatSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { NO_LINKS } from '../harness/system.js'

scenario(
  'baseline writes nothing over an edit that is saved during its proof, nor over a dangling link',
  {
    only: ({ runner, version }) => runner === 'jest' && version >= 30,
    skip: NO_LINKS,
    files: {
      'a.test.js': `
        test('saves', () => require('fs').appendFileSync('known-issues.txt', '# Mine.\\n'))
        test('fails', () => { throw new Error('no') })`,
    },
  },
  async (project) => {
    const raced = await project.cli(['baseline'])
    expect(raced.stderr).toContain('known-issues.txt: it changed while the command ran')
    expect(raced.code).toBe(2)
    expect(project.read('known-issues.txt')).toMatch(/^(?:# Mine.\n){2,}$/)
    expect(project.exists('.testfilterrc')).toBe(false)

    const link = join(project.root, 'known-issues.txt')
    rmSync(link)
    symlinkSync('gone.txt', link)
    const linked = await project.cli(['baseline', 'known-issues.txt'])
    expect(linked).toMatchObject({ code: 2, loaded: [] })
    expect(linked.stderr).toContain('it is a link that leads nowhere')
    expect(lstatSync(link).isSymbolicLink()).toBe(true)
  },
)
