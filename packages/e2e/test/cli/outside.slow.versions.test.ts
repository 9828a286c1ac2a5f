import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, onTestFinished } from 'vitest'
import { scenario } from '../harness/index.js'
import { installed, ourDependencies, unpack } from '../harness/install.js'
import { currentTarget } from '../harness/targets.js'

/** An install of ours that the project cannot see. Beside it is a Vitest, or else a Jest. */
for (const beside of ['jest', 'vitest'] as const) {
  scenario(
    `installed elsewhere, beside ${beside}, the command leaves the checkout as it is`,
    {
      only: ({ runner }) => runner === 'vitest' || beside === 'jest',
      plugin: false,
      files: {
        'src/a.test.js': `test('passes', () => { ran('passes') })
          test('fails', () => { ran('fails'); throw new Error('no') })`,
        'src/b.test.js': ['one'],
      },
    },
    async (project) => {
      const base = installed({ ...ourDependencies(), ...currentTarget(beside).packages })
      const home = mkdtempSync(join(base, 'run-'))
      onTestFinished(() => rmSync(home, { recursive: true, force: true }))
      unpack(inject('tarball'), join(home, 'node_modules/testfilter'))
      const config = join(home, 'upstream.yaml')
      writeFileSync(config, "rules: ['!src/b.test.js']\nreport: report.json\n")
      const bin = join(home, 'node_modules/testfilter/packages/cli/dist/bin.js')
      const cli = (...args: string[]) => project.node([bin, ...args, '--config', config])
      const files = () =>
        readdirSync(project.root, { recursive: true, encoding: 'utf8' }).filter(
          (path) => !path.startsWith('node_modules'),
        )
      const before = files()

      expect((await cli('baseline', '--root', '.', '--no-verify')).code).toBe(0)
      expect(readFileSync(join(home, 'known-issues.txt'), 'utf8')).toContain(
        '!src/a.test.js > fails',
      )
      expect(await cli('run', '--root', '.')).toMatchObject({ code: 0, ran: ['passes'] })
      const { facts } = JSON.parse(readFileSync(join(home, 'report.json'), 'utf8'))
      expect(Number.parseFloat(facts.runnerVersion)).toBe(project.site.version)
      expect(await cli('run', '#passes', '--root', '.')).toMatchObject({ code: 0, ran: ['passes'] })
      expect(files()).toEqual(before)
    },
  )
}

const THEIRS = {
  'pkg/.testfilterrc': "rules: ['!a.test.js > passes']\n",
  'pkg/a.test.js':
    "test('passes', () => {})\ntest('fails', () => { throw new Error('no') })\ntest('also', () => {})",
}

scenario(
  "under a config from outside, baseline and prune edit none of the checkout's own rules",
  {
    jest: { projects: [{ rootDir: 'pkg', transform: {} }] },
    vitest: { projects: [{ test: { root: 'pkg', globals: true } }] },
    files: { ...THEIRS, '../ours.yaml': 'rules: []\n' },
  },
  async (project) => {
    const cli = (...args: string[]) =>
      project.cli([...args, '--config', '../ours.yaml', '--root', '.'])
    expect((await cli('baseline', '--no-verify')).code).toBe(0)
    expect(project.read('../known-issues.txt')).toContain('pkg/a.test.js > fails')
    expect((await cli('prune')).output).toMatch(/kept !a.test.js > passes.*is in the checkout/)
    expect(project.exists('pkg/known-issues.txt')).toBe(false)
    expect(project.read('pkg/.testfilterrc')).toBe(THEIRS['pkg/.testfilterrc'])
  },
)

scenario(
  "no command takes another checkout's rule file, or prunes from the wrong root",
  {
    only: 'jest',
    files: {
      'src/a.test.js': ['harms'],
      'src/b.test.js': ['one'],
      'src/c.test.js': ['two'],
      '../ours.yaml': 'never: [src/a.test.js]\n',
      '../known-issues.txt': '!src/b.test.js\n',
    },
  },
  async (project) => {
    const pruned = await project.cli(['prune', '--config', '../ours.yaml'])
    expect(pruned).toMatchObject({ code: 2, ran: [], stderr: expect.stringContaining('--root .') })
    expect((await project.cli(['check', '--fix', '--config=../ours.yaml'])).code).toBe(2)
    const { code, stderr } = await project.cli(['baseline', '--config=../ours.yaml', '--root=.'])
    expect([code, stderr]).toEqual([2, expect.stringContaining('rules of another checkout')])
    expect(project.read('../ours.yaml')).toBe('never: [src/a.test.js]\n')
  },
)
