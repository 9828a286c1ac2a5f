import { execFileSync } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { scenario, type Project, type Scenario } from './harness/index.js'
import { REPOSITORY } from './harness/install.js'
import { addOtherRunner } from './harness/other-runner.js'
import { cleanEnv, start } from './harness/process.js'
import { NO_GIT, NO_POSIX_SHELL } from './harness/system.js'

const pages = [
  'README.md',
  ...readdirSync(join(REPOSITORY, 'docs'), { recursive: true, encoding: 'utf8' }).map(
    (name) => `docs/${name}`,
  ),
].filter((name) => name.endsWith('.md'))
const read = (page: string) => readFileSync(join(REPOSITORY, page), 'utf8')

function blocksOf(page: string) {
  return [...read(page).matchAll(/^```(\w*)(?: title=(\S+))?\n([^]*?)^```$/gm)].map(
    ([, language, title, text]) => ({ language, title, text }),
  )
}

/** The project that the manual speaks of. Its tests need no set-up, as pages replace the configs. */
const passing = (...titles: string[]) =>
  titles.map((title) => `test('${title}', () => {})\n`).join('')
const SAMPLE = {
  'src/cart.test.js': `describe('Cart', () => {\n${passing('adds', 'removes', 'totals a large input')}})\ndescribe('Checkout @slow', () => {\n${passing('pays')}})`,
  'src/date.test.js': `test('leap seconds', () => { new Date(NaN).toISOString() })\n${passing('parses')}`,
  'src/net.test.js': passing('retries'),
  'src/watch.test.js': passing('renames'),
  'src/gpu.test.js': `if (!process.env.GPU) throw new Error('no webgpu')\n${passing('draws')}`,
  'src/legacy/parser.test.js': `describe('Parser', () => {\n${passing('keeps comments', 'asks the server')}})`,
  'src/legacy/server.test.js': passing('connects'),
}

/** Runs a command of the manual in a shell, where `npm test` is the project's runner. */
function shell(project: Project, command: string, isGuide: boolean) {
  const { execPath, nodeModules, folder, runner } = project.site
  const bin = project.pick({ jest: 'jest/bin/jest.js"', vitest: 'vitest/vitest.mjs" run' })
  const script = `
    npm() { shift; [ "$1" = -- ] && shift; node "${nodeModules}/${bin} "$@"; }
    jest() { node "${nodeModules}/jest/bin/jest.js" "$@"; }
    vitest() { node node_modules/vitest/vitest.mjs "$@"; }
    testfilter() { ${isGuide ? '' : `[ "$1" = report ] || set -- "$@" --runner ${runner};`} node "${folder}/node_modules/testfilter/packages/cli/dist/bin.js" "$@"; }
    npx() { "$@"; }
    ${command}`
  return start('bash', ['-c', script], {
    cwd: project.root,
    env: { RUNNER: runner, PATH: `${dirname(execPath)}:${process.env.PATH}` },
  }).exit
}

/** The README on the current runners, and the other pages on two more, to keep `npm test` short. */
const isOther = ({ name }: { name: string }) => ['jest@29.7', 'vitest@5.1'].includes(name)
const isCurrent = ({ name }: { name: string }) => ['jest@30.5', 'vitest@4.1'].includes(name)

/** These bring their own tests, and name their runners. They start from a project on Jest. */
const onJest: Scenario = { only: ({ name }) => name === 'jest@29.7' }
const GUIDES: Record<string, Scenario> = {
  'docs/jest-to-vitest.md': onJest,
  'docs/other-suites.md': onJest,
}

for (const page of pages.filter(
  (name) => blocksOf(name).some(({ title }) => title) || read(name).includes('```console'),
)) {
  scenario(
    `the snippets of ${page}`,
    {
      skip: NO_POSIX_SHELL,
      ...(GUIDES[page] ?? {
        only: page === 'README.md' ? isCurrent : isOther,
        files: SAMPLE,
        vitest: { isolate: false },
      }),
    },
    async (project) => {
      if (page in GUIDES) addOtherRunner(project, { plugin: false })
      const unused = new Set<string>()
      for (const { language, title, text } of blocksOf(page)) {
        if (title) {
          expect(unused, 'a file is replaced before any command has used it').not.toContain(title)
          project.write({ [title]: text })
          unused.add(title)
        }
        for (const session of language === 'console' ? text.split(/^\$ /m).slice(1) : []) {
          const [command, ...lines] = session.trimEnd().split('\n')
          const { output, stdout, code } = await shell(project, command, page in GUIDES)
          if (command.includes('testfilter list'))
            expect(stdout.trimEnd().split('\n').toSorted(), command).toEqual(lines.toSorted())
          for (const line of lines) expect(output.split('\n'), output).toContain(line)
          if (lines.length === 0) expect(code, output).toBe(0)
          unused.clear()
        }
      }
      expect([...unused], 'files that no command has used').toEqual([])
    },
  )
}

test.runIf(inject('sites').some(isCurrent) && !NO_GIT)(
  'the recipe for Turborepo passes our variables on, and sees the rule file',
  () => {
    const root = mkdtempSync(join(inject('sites')[0].folder, 'turbo-'))
    mkdirSync(join(root, 'app'))
    const write = (path: string, content: unknown) =>
      writeFileSync(
        join(root, path),
        typeof content === 'string' ? content : JSON.stringify(content),
      )
    write('turbo.json', blocksOf('docs/ci.md').find(({ title }) => title === 'turbo.json')!.text)
    write('package.json', { name: 'top', workspaces: ['app'], packageManager: 'npm@10.0.0' })
    write('package-lock.json', {
      lockfileVersion: 3,
      packages: { '': { workspaces: ['app'] }, app: {} },
    })
    write('app/package.json', {
      name: 'app',
      scripts: { test: 'node show.js' },
    })
    write('app/show.js', "console.log('got', process.env.TESTFILTER, process.env.TESTFILTER_TAGS)")
    write('.gitignore', '.turbo\n.testfilterrc.local\n')
    execFileSync('git', ['init'], { cwd: root, stdio: 'pipe' })
    const turbo = (env = {}) =>
      execFileSync(
        process.execPath,
        [join(import.meta.dirname, '../node_modules/turbo/bin/turbo'), 'run', 'test'],
        {
          cwd: root,
          env: {
            ...cleanEnv(),
            TURBO_TELEMETRY_DISABLED: '1',
            TURBO_NO_UPDATE_NOTIFIER: '1',
            ...env,
          },
          encoding: 'utf8',
          stdio: 'pipe',
        },
      )

    expect(turbo({ TESTFILTER: 'one', TESTFILTER_TAGS: 'two' })).toContain('got one two')
    expect(turbo()).toContain('cache miss')
    expect(turbo()).toContain('cache hit')
    for (const file of ['.testfilterrc', '.testfilterrc.local']) {
      write(file, '!app')
      expect(turbo(), file).toContain('cache miss')
    }
  },
)

test('every link in the manual leads somewhere', () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page
        const isSound =
          existsSync(join(REPOSITORY, target)) && (!anchor || anchorsOf(target).includes(anchor))
        return isSound ? [] : `${page}: ${link}`
      },
    ),
  )
  expect(broken).toEqual([])
})
