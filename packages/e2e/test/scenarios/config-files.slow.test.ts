import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect } from 'vitest'
import { scenario, sorted, shareOneWorker } from '../harness/index.js'

shareOneWorker()

scenario(
  'a config in .config mixes keys, documents and rule lines, and check --fix edits it',
  {
    files: {
      'src/a.test.js': ['one', 'two', 'three', 'four', 'five'],
      'src/b.test.js': ['one'],
      'src/c.test.js': ['one'],
      '.config/config.js': 'throw new Error("not ours")',
      '.config/testfilterrc':
        'ruleFiles: [known.yml]\n!./src/a.test.js > one # Why.\n!nowhere/zzz\nrules:\n  - "!**#two"\n  - "!elsewhere/yyy"\n!<rootDir>/src/@(b|c).test.js\n',
      'known.yml': '- "!**#three"\n---\n- "!**#four"\n',
    },
  },
  async (project) => {
    expect(await project.run()).toMatchObject({
      ran: ['src/a.test.js > five'],
      loaded: ['src/a.test.js'],
      code: 0,
    })
    expect((await project.cli(['check', '--fix'])).code).toBe(0)
    expect(project.read('.config/testfilterrc')).toBe(
      'ruleFiles: [known.yml]\n!./src/a.test.js > one # Why.\nrules:\n  - "!**#two"\n!<rootDir>/src/@(b|c).test.js\n',
    )
  },
)

scenario(
  "a package's own config filters it, and no other, from the root as from inside",
  {
    files: {
      '.testfilterrc': '!**#root',
      'packages/a/.testfilterrc':
        '!legacy/\n!**#own\nx.test.js > root\nonly: nothing\nprofiles:\n  quick: { never: "#slow" }\n',
      'packages/a/x.test.js': ['root', 'own', 'slow', 'kept'],
      'packages/a/legacy/y.test.js': ['old'],
      'packages/b/x.test.js': ['root', 'own', 'slow'],
      'packages/b/legacy/y.test.js': ['old'],
    },
  },
  async (project) => {
    const roots = ['a', 'b'].map((name) => ({ name, root: join(project.root, 'packages', name) }))
    const jest = { transform: {}, setupFilesAfterEnv: [project.setupFile] }
    const vitest = { globals: true, pool: 'threads', setupFiles: [project.setupFile] }
    project.configure({
      jest: {
        projects: roots.map(({ name, root }) => ({ ...jest, displayName: name, rootDir: root })),
      },
      vitest: { projects: roots.map((own) => ({ extends: false, test: { ...vitest, ...own } })) },
    })
    const env = { TESTFILTER_PROFILE: 'quick' }
    const inA = ['packages/a/x.test.js > kept', 'packages/a/x.test.js > root']
    const whole = await project.run({ env })
    expect([sorted(whole.ran), whole.code]).toEqual([
      [
        ...inA,
        'packages/b/legacy/y.test.js > old',
        'packages/b/x.test.js > own',
        'packages/b/x.test.js > slow',
      ],
      0,
    ])

    project.configure({ jest: { rootDir: 'packages/a' }, vitest: { root: 'packages/a' } })
    expect(sorted((await project.select('*', { env })).ran)).toEqual(inA)
  },
)

scenario(
  "the runner's own line selects the failure again, where its root is not the working folder",
  {
    jest: { rootDir: 'src', displayName: 'unit' },
    vitest: { name: 'unit' },
    files: {
      'src/a.test.js': `describe('Cart', () => {
        test('adds "1", * #2', () => { ran('wanted'); throw new Error('no') })
        test('adds "1", and #2', () => { ran('other') })
      })`,
      'src/b.test.js': ['one'],
    },
  },
  async (project) => {
    const { output } = await project.run({ env: { FORCE_COLOR: '1', NO_COLOR: undefined } })
    const lineWith = (form: RegExp) =>
      output.split('\n').find((line) => form.test(stripVTControlCharacters(line))) ?? 'no line'
    const failure = lineWith(project.pick({ jest: /● Cart/, vitest: /FAIL .*Cart/ }))
    const file = project.pick({ jest: lineWith(/PASS .*b\.test/), vitest: 'src/b.test.js' })
    expect(sorted((await project.select(`${failure}\n${file}`)).ran)).toEqual([
      'src/b.test.js > one',
      'wanted',
    ])
  },
)
