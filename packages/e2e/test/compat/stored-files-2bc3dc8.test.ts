import { expect } from 'vitest'
import { scenario, sorted, type Project } from '../harness/index.js'
import { IS_WINDOWS } from '../harness/system.js'
import { second } from './release.js'
import { baseline, files, RECORD, redFiles } from './suite.js'

/** Puts a file that the release wrote into the project. `make` is only called to record it. */
async function restore(project: Project, path: string, make: () => Promise<unknown>) {
  const text = await second.written(project, path.replace(/^node_modules.*\//, ''), async () => {
    await make()
    return project.read(path)
  })
  project.write({ [path]: text })
}

/** Tests that fail where `BROKEN` names them. */
const varying = {
  'varying.test.js': `
    const unless = (name) => { ran(name); if (process.env.BROKEN.includes(name)) throw new Error('no ' + name) }
    for (const name of ['paths', 'clock', 'luck', 'sound']) test(name, () => unless(name))`,
}

/** Reports of this platform and another, in which `paths` fails on the other and `luck` at times. */
async function restorePlatformReports(project: Project) {
  for (const [name, platform, BROKEN] of [
    ['linux-1', 'linux', 'clock luck'],
    ['linux-2', 'linux', 'clock'],
    ['aix', 'aix', 'clock paths'],
  ]) {
    const path = `platforms/${name}.json`
    await restore(project, path, async () => {
      await project.run({ env: { BROKEN, TESTFILTER_REPORT: path } })
      project.write({
        [path]: project.read(path).replace(/("platform": ?)"\w+"/, `$1"${platform}"`),
      })
    })
  }
}

scenario(
  "the rule files of 2bc3dc8's baseline keep a strict run green",
  { files: varying, only: () => process.platform === 'linux' },
  async (project) => {
    await restorePlatformReports(project)
    await restore(project, 'from.yaml', () =>
      baseline(project, 'from.yaml', '--from', 'platforms', '--as', 'failing'),
    )
    project.write({ ...redFiles('lines'), ...redFiles('yaml'), ...redFiles('json') })
    const flags = {
      'known.txt': ['--select', './lines'],
      'known.yaml': ['--select', './yaml', '--as', 'failing'],
      'known.json': ['--select', './json', '--as', 'failing'],
    }
    project.write({ 'known.json': '[]' })
    for (const [file, args] of Object.entries(flags))
      await restore(project, file, () => baseline(project, file, ...args))
    project.write({
      '.testfilterrc': { ruleFiles: [...Object.keys(flags), 'from.yaml'], strict: true },
    })

    const { code, ran, statuses } = await project.run({ env: { BROKEN: 'clock luck' } })
    expect(code).toBe(0)
    await second.expectSame(project, 'known-run.json', { ran: sorted(ran), statuses })
  },
)

scenario(
  "the commands read 2bc3dc8's reports of failed runs",
  { files: { ...varying, '.testfilterrc': '' } },
  async (project) => {
    await restorePlatformReports(project)
    const from = ['platforms/linux-1.json', 'platforms/aix.json']
    const merged = await project.cli(['report', ...from, '--json'])
    expect(merged.code).toBe(1)
    await second.expectSame(project, 'report-platforms.json', merged.stdout)

    const { code, stdout } = await project.cli(['baseline', '--from', 'platforms', '--json'])
    expect(code).toBe(0)
    await second.expectSame(project, 'baseline-from.json', stdout)
  },
)

scenario(
  "2bc3dc8's keys and durations mean the same, and its shards merge",
  {
    files: {
      ...files,
      'src/limits.test.js': `let tries = 0
        test('crawls', () => new Promise((resolve) => setTimeout(resolve, 30)), 5)
        test('stumbles', () => { ran('stumbles'); expect(tries++).toBe(3) })`,
      '.testfilterrc': second.given('new-keys.yaml'),
    },
  },
  async (project) => {
    const run = (report: string, ...args: string[]) =>
      project.run({ args, env: { TESTFILTER_REPORT: report } })
    await restore(project, 'whole.json', () => run('whole.json'))
    const measure = (file: string) => project.cli(['report', 'whole.json', '--durations', file])
    await restore(project, 'durations.json', () => measure('durations.json'))
    expect(await measure('today.json')).toMatchObject({ code: 0 })
    await second.expectSame(project, 'durations.json', project.read('today.json'))

    for (const index of [1, 2]) {
      const path = `shards/${index}.json`
      const { code, ran } = await run('today.json', `--shard=${index}/2`)
      await second.expectSame(project, `shard-${index}-run.json`, { code, ran })
      await second.expectSame(project, path, project.read('today.json'))
      await restore(project, path, async () =>
        project.write({ [path]: project.read('today.json') }),
      )
    }
    const merged = await project.cli(['report', 'shards', '--json'])
    expect(merged.code).toBe(0)
    const slashed = IS_WINDOWS ? merged.stdout.replaceAll('shards\\\\', 'shards/') : merged.stdout
    await second.expectSame(project, 'report-shards.json', slashed)
  },
)

scenario(
  "2bc3dc8's starter config leaves nothing out, and its record says what to rerun",
  { files: { ...redFiles('red'), 'green.test.js': ['one'] } },
  async (project) => {
    await restore(project, '.testfilterrc', () => project.cli(['init']))
    await restore(project, RECORD, () => project.run())

    const { code, ran, loaded } = await project.run({ env: { TESTFILTER_FAILED: '1' } })
    expect(code).toBe(1)
    expect(sorted(ran)).toEqual(['a > b # "c" * é', 'leap seconds'])
    expect(sorted(loaded)).toEqual(sorted(Object.keys(redFiles('red'))))
    expect(project.exists(`${RECORD}.damaged`)).toBe(false)
  },
)

scenario(
  'prune --json holds every field that 2bc3dc8 printed, from a run and from its report',
  {
    files: {
      '.testfilterrc': '!#mended\n!#broken\n!a.test.js > gone\n',
      'a.test.js': `test('mended', () => { expect(1).toBe(1) })
        test('broken', () => { throw new Error('no') })
        test('passes', () => {})`,
    },
  },
  async (project) => {
    const env = { TESTFILTER_EXCLUDED: 'too', TESTFILTER_REPORT: 'excluded-too.json' }
    await restore(project, 'excluded-too.json', () => project.run({ env }))
    for (const [name, ...flags] of [['prune'], ['prune-from', '--from', 'excluded-too.json']]) {
      const { code, stdout } = await project.cli(['prune', '--dry-run', '--json', ...flags])
      expect(code).toBe(0)
      await second.expectSame(project, `${name}.json`, stdout)
    }
  },
)

scenario(
  'bisect --json holds every field that 2bc3dc8 printed',
  {
    only: 'jest',
    files: {
      'a.test.js': `let isSpoiled = false
        test('spoils', () => { isSpoiled = true })
        test('victim', () => { expect(isSpoiled).toBe(false) })`,
    },
  },
  async (project) => {
    const { code, stdout } = await project.cli(['bisect', '--json'])
    const printed = JSON.parse(stdout)
    // The command is quoted for cmd there.
    if (IS_WINDOWS) printed.command = printed.command.replaceAll('"', "'")
    await second.expectSame(project, 'bisect.json', { code, printed })
  },
)
