import { execFileSync } from 'node:child_process'
import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario, sorted, type Project } from '../harness/index.js'
import { NO_GIT } from '../harness/system.js'

function commit(project: Project) {
  const git = (...args: string[]) => execFileSync('git', args, { cwd: project.root, stdio: 'pipe' })
  git('init')
  git('add', '.')
  git(
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--no-gpg-sign',
    '-m',
    'All',
  )
}

const changed = (project: Project) => project.pick({ jest: '--onlyChanged', vitest: '--changed' })
const ignored = { '.gitignore': 'node_modules\nreports' }

scenario(
  'a changed rule file, or a config that is moved away, is a change to the tests',
  {
    skip: NO_GIT,
    jest: { roots: ['src'] },
    files: {
      ...ignored,
      '.testfilterrc': 'ruleFiles: bekannt-ä.txt',
      'bekannt-ä.txt': '!#two\n!src/b.test.js',
      'src/a.test.js': ['one', 'two'],
      'src/b.test.js': ['three'],
    },
  },
  async (project) => {
    const ran = async () => sorted((await project.run({ args: [changed(project)] })).ran)
    commit(project)
    project.write({ 'notes.txt': '' })
    expect(await ran()).toEqual([])
    project.write({ 'bekannt-ä.txt': '!#two' })
    expect(await ran()).toEqual(['src/a.test.js > one', 'src/b.test.js > three'])
    commit(project)
    renameSync(join(project.root, '.testfilterrc'), join(project.root, 'old.txt'))
    execFileSync('git', ['add', '.'], { cwd: project.root })
    expect(await ran()).toHaveLength(3)
    if (project.isJest) return

    project.configure({ plugin: { rules: ['!#two'] } })
    commit(project)
    project.configure({})
    expect(await ran()).toHaveLength(3)
  },
)

scenario(
  "a project's config is a change to that project alone, and the shards of such a run merge",
  {
    skip: NO_GIT,
    files: {
      ...ignored,
      'api/.testfilterrc': '!#two',
      'api/a.test.js': ['two'],
      'api/b.test.js': ['one'],
      'web/c.test.js': ['three'],
    },
  },
  async (project) => {
    const [names, setup] = [['api', 'web'], [project.setupFile]]
    project.configure({
      jest: {
        projects: names.map((rootDir) => ({ rootDir, transform: {}, setupFilesAfterEnv: setup })),
      },
      vitest: {
        projects: names.map((name) => ({
          extends: false,
          test: { name, root: name, globals: true, pool: 'threads', setupFiles: setup },
        })),
      },
    })
    commit(project)
    project.write({ 'api/.testfilterrc': '' })
    const ran: string[] = []
    for (const index of [1, 2]) {
      const env = { TESTFILTER_REPORT: `reports/${index}.json` }
      ran.push(...(await project.run({ args: [`--shard=${index}/2`, changed(project)], env })).ran)
    }
    expect(sorted(ran)).toEqual(['api/a.test.js > two', 'api/b.test.js > one'])
    expect(await project.cli(['report', 'reports'])).toMatchObject({ code: 0, stderr: '' })
  },
)

scenario(
  'what the config loads is a change to the tests, and so is the loss of our key in package.json',
  {
    skip: NO_GIT,
    // Vitest's own triggers name package.json.
    vitest: { forceRerunTriggers: [] },
    files: {
      ...ignored,
      'testfilter.config.cjs': "module.exports = { rules: require('./list.cjs') }",
      'list.cjs': "module.exports = require('./more')",
      'more.json': '["!#two"]',
      'a.test.js': ['one', 'two'],
    },
  },
  async (project) => {
    const run = () => project.run({ args: [changed(project)] })
    commit(project)
    project.write({ 'notes.txt': '', 'package.json': { version: '1.0.0' } })
    expect((await run()).ran).toEqual([])
    project.write({ 'more.json': '[]' })
    expect((await run()).ran).toHaveLength(2)

    project.write({ 'list.cjs': "module.exports = require('./mo' + 're')" })
    commit(project)
    project.write({ 'more.json': '["!#two"]' })
    expect(await run()).toMatchObject({
      ran: ['a.test.js > one'],
      stderr: expect.stringContaining('list.cjs may read any file'),
    })

    rmSync(join(project.root, 'testfilter.config.cjs'))
    project.write({ 'package.json': { testfilter: { rules: ['!#two'] } } })
    commit(project)
    project.write({ 'package.json': {} })
    expect((await run()).ran).toHaveLength(2)
  },
)
