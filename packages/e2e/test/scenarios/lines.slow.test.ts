import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const SOURCE = `type Unused = {
  erased: true
}
describe('Cart', () => {
  const shared = 1
  test('adds', () => {
    expect(shared).toBe(1)
  })
  test.each([
    [1],
    [2],
  ])('row %i', () => {
    expect(2).toBe(2)
  })
  test('twin', () => {})
  test('twin', () => { ran('second twin') })
})
describe('One', () => { test('left', () => {}); test('right', () => {}) })
`

scenario(
  'file:line selects the innermost test or suite around the line',
  {
    files: {
      'src/a.test.ts': SOURCE,
      'src/b.test.js': ['other'],
      'tsconfig.json': { compilerOptions: { isolatedModules: true } },
    },
    jest: { transform: { '\\.ts$': 'ts-jest' } },
  },
  async (project) => {
    const listed = async (...lines: string[]) => {
      const { stdout } = await project.cli(['list', ...lines])
      return stdout.replaceAll('src/a.test.ts > ', '').trim().split('\n')
    }
    expect(await listed('src/a.test.ts:7', 'a.test.ts:13', 'a.test.ts:18:60')).toEqual([
      'Cart > adds',
      'Cart > row 1',
      'Cart > row 2',
      'One > right',
    ])
    expect(await listed('a.test.ts:5', '!a.test.ts:10', '!a.test.ts > Cart > add*')).toEqual([
      'Cart > twin',
      'Cart > twin',
    ])

    project.write({ '.testfilterrc': '!src/a.test.ts:7\n' })
    const run = await project.select('src/a.test.ts:16')
    expect(run).toMatchObject({ ran: ['second twin'], loaded: ['src/a.test.ts'], code: 0 })
    expect(run.stderr).toContain('6 tests skipped')
    expect(run.stderr).toContain('(.testfilterrc:1); did you mean !src/a.test.ts > Cart > adds?')
    expect((await project.select('src/a.test.ts:2')).code).toBe(1)
  },
)
