import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { withLock } from '../../src/platform/lock.js'
import { project } from '../support/project.js'

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>()
  return { ...fs, mkdirSync: vi.fn(fs.mkdirSync) }
})

test('a lock that Windows is still deleting is waited for, but not for ever', () => {
  const root = project()
  const make = vi.mocked(mkdirSync).getMockImplementation()!
  let refusals = 2
  vi.mocked(mkdirSync).mockImplementation((path, options) => {
    if (String(path).endsWith('.lock') && refusals-- > 0)
      throw Object.assign(new Error('EPERM'), { code: 'EPERM' })
    return make(path, options)
  })
  const listUnderLock = () => withLock(join(root, 'file'), () => readdirSync(root))
  expect(listUnderLock()).toEqual(['.git', 'file.lock'])
  refusals = Infinity
  expect(listUnderLock).toThrow('EPERM')
})
