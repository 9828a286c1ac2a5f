import { expect } from 'vitest'
import { scenario, sorted } from '../harness/index.js'
import { expectAsReleased, first, second } from './release.js'
import { files } from './suite.js'

const configured = { ...files, '.testfilterrc': first.given('every-key.yaml') }

scenario(
  "a program against the release's whole API gets the same answers",
  { files: { ...files, 'program.mjs': first.given('program.mjs.txt') } },
  async (project) => {
    const { code, stdout, ran } = await project.node(['program.mjs', project.site.runner])
    expect(code).toBe(0)
    await expectAsReleased(project, 'program.json', { ...JSON.parse(stdout), ran })
  },
)

for (const [name, code, ...args] of [
  ['list', 0, 'list'],
  ['list-excluded', 0, 'list', '--excluded'],
  ['explain', 0, 'explain', 'src'],
  ['check', 1, 'check', '--fix'],
  ['baseline', 0, 'baseline', '--config', 'none', '--as', 'failing'],
] as const) {
  scenario(
    `${args.join(' ')} --json holds every field that the release printed`,
    { files: configured },
    async (project) => {
      // With another profile, a stale rule is narrowed to that one, where the release removed it.
      if (name === 'check')
        project.write({ '.testfilterrc': configured['.testfilterrc'].replace(/ +other: .*\n/, '') })
      const run = await project.cli([...args, '--json'])
      expect(run.code).toBe(code)
      await expectAsReleased(project, `${name}.json`, run.stdout)
    },
  )
}

const SETTINGS = [
  ['TESTFILTER_CONFIG', '--config', 'ci.yaml'],
  ['TESTFILTER_FILE', '--file', 'wanted.txt'],
  ['TESTFILTER_NOT_FILE', '--not-file', 'unwanted.txt'],
  ['TESTFILTER_TAGS', '--tags', '!slow'],
  ['TESTFILTER_FILTERS', '--filters', './without.mjs?title=unwanted'],
  ['TESTFILTER_PROFILE', '--profile', 'quick'],
  ['TESTFILTER_ORDER', '--order', 'random:7'],
  ['TESTFILTER_EXCLUDED', '--excluded', 'too'],
  ['TESTFILTER_REPORT', '--report', 'out.json'],
]

scenario(
  "the release's variables and flags mean the same",
  {
    files: {
      ...files,
      'ci.yaml': `rules: ['!#old', '!src/gone']\nstrict: true\nprofiles: { quick: { never: '#not quick' } }`,
      'wanted.txt': 'src/cart.test.js\n**#kept',
      'unwanted.txt': '**#never\nsrc/gpu.test.js',
    },
  },
  async (project) => {
    const variables = Object.fromEntries(SETTINGS.map(([name, , value]) => [name, value]))
    const switches = { TESTFILTER_STRICT: '0', TESTFILTER_SCAN: 'off', TESTFILTER_FAILED: 'no' }
    const flags = SETTINGS.flatMap(([, flag, value]) => [flag, value])
    for (const start of [
      () => project.select('src/net.test.js', { env: { ...variables, ...switches } }),
      () =>
        project.cli([
          'run',
          'src/net.test.js',
          ...flags,
          '--no-strict',
          '--no-scan',
          '--no-failed',
        ]),
    ]) {
      project.write({ 'out.json': '' })
      const { code, ran, loaded } = await start()
      await expectAsReleased(project, 'settings-run.json', { code, ran, loaded: sorted(loaded) })
      await first.expectSame(project, 'report-settings.json', project.read('out.json'))
    }
    // This one also says where the selection came from.
    await second.expectSame(project, 'report-settings.json', project.read('out.json'))
  },
)

scenario('each command takes the flags that it took', { only: 'jest' }, async (project) => {
  const flags: Record<string, object> = {}
  for (const command of [
    'run',
    'list',
    'explain',
    'check',
    'baseline',
    'prune',
    'report',
    'bisect',
    'init',
  ]) {
    const { stdout } = await project.cli([command, '--help'])
    const found = [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( <)?/gm)]
    flags[command] = Object.fromEntries(
      found.map(([, flag, value]) => [flag, value ? 'value' : 'switch']),
    )
  }
  await expectAsReleased(project, 'flags.json', flags)
})
