// Projects laid out as real ones are, which must be filtered alike from any folder.
import { expect } from 'vitest'
import { scenario, sorted, type Files, type Project } from '../harness/index.js'

const SERVICE = `const Injectable = (): ClassDecorator => () => {}
@Injectable()
export class CatsService {
  constructor(private readonly names: string[] = []) {}
  count(): number { return this.names.length }
}`

const SPEC = `import { CatsService } from './cats.service'
describe('CatsService', () => {
  it('counts', () => { ran('counts'); expect(new CatsService(['Tom']).count()).toBe(1) })
  it('asks the database', () => { ran('asks'); throw new Error('no database') })
  it('sorts', () => { ran('sorts'); throw new Error('not sorted') })
})`

scenario(
  "a NestJS-shaped project is filtered by paths from its package.json, not from Jest's rootDir",
  {
    only: 'jest',
    jest: {
      rootDir: 'src',
      testRegex: String.raw`.*\.spec\.ts$`,
      moduleFileExtensions: ['js', 'json', 'ts'],
      transform: { [String.raw`^.+\.ts$`]: 'ts-jest' },
    },
    files: {
      'tsconfig.json': {
        compilerOptions: {
          module: 'commonjs',
          experimentalDecorators: true,
          isolatedModules: true,
        },
      },
      '.testfilterrc': `strict: true
rules:
  - '!src/legacy'
  - '!src/cats/cats.service.spec.ts > CatsService > asks the database'
  - { failing: 'src/cats#sorts', error: not sorted }`,
      'src/cats/cats.service.ts': SERVICE,
      'src/cats/cats.service.spec.ts': SPEC,
      'src/app.spec.ts': ['starts'],
      'src/legacy/old.spec.ts': "import 'not-installed'",
    },
  },
  async (project) => {
    for (const cwd of ['.', 'src/cats']) {
      const { code, ran, loaded } = await project.run({ cwd })
      expect(sorted(ran), cwd).toEqual(['counts', 'sorts', 'src/app.spec.ts > starts'])
      expect(sorted(loaded), cwd).toEqual(['src/app.spec.ts', 'src/cats/cats.service.spec.ts'])
      expect(code, cwd).toBe(0)
    }
    const one = { code: 0, ran: ['counts'] }
    expect(await project.select('src/cats/cats.service.spec.ts#counts')).toMatchObject(one)
    expect(
      await project.cli(['run', './cats.service.spec.ts#counts'], { cwd: 'src/cats' }),
    ).toMatchObject(one)
    expect(await project.cli(['check'])).toMatchObject({ code: 0 })
  },
)

/** Each has the same files, so a rule that reached another package would show. */
const PACKAGES = {
  api: {
    config: { '.testfilterrc': '!src/slow.test.js\n!src/main.test.js > broken' },
    runs: ['main.test.js > one', 'main.test.js > two'],
  },
  web: {
    config: {
      '.testfilterrc.yaml': "ruleFiles: [known.yaml]\nnever: '#two'",
      'known.yaml': '- { failing: src/main.test.js > broken, error: wrong }',
    },
    runs: ['main.test.js > broken', 'main.test.js > one', 'slow.test.js > waits'],
  },
  shared: {
    config: {
      'package.json': {
        name: 'shared',
        testfilter: {
          rules: ['!#broken'],
          assignTags: { gpu: 'src/main.test.js > one' },
          requires: { gpu: 'env.GPU' },
        },
      },
    },
    runs: ['main.test.js > two', 'slow.test.js > waits'],
  },
}

function writePackage(project: Project, name: string, config: Files) {
  const runnerConfig = project.pick({ jest: 'jest.config.cjs', vitest: 'vitest.config.mjs' })
  const test = (file: string, title: string, rest = '') =>
    `test('${title}', () => { ran('${name}: ${file} > ${title}'); ${rest} })\n`
  const files = {
    'package.json': { name },
    [runnerConfig]: project.read(runnerConfig),
    'src/main.test.js':
      test('main.test.js', 'one') +
      test('main.test.js', 'two') +
      test('main.test.js', 'broken', "throw new Error('wrong')"),
    'src/slow.test.js': test('slow.test.js', 'waits'),
    ...config,
  }
  for (const [path, content] of Object.entries(files))
    project.write({ [`packages/${name}/${path}`]: content })
}

scenario(
  'the packages of a workspace are filtered alike from the root and from inside',
  {
    files: {
      'package.json': { private: true, workspaces: ['packages/*'] },
      '.testfilterrc': 'strict: true',
    },
  },
  async (project) => {
    const packages = Object.entries(PACKAGES)
    for (const [name, { config }] of packages) writePackage(project, name, config)
    project.configure({
      jest: { projects: ['<rootDir>/packages/*'] },
      vitest: { projects: ['packages/*'] },
    })

    const inside = { ran: [] as string[], loaded: [] as string[], statuses: {} }
    for (const [name, { runs }] of packages) {
      const { code, ran, loaded, statuses } = await project.run({ cwd: `packages/${name}` })
      expect(sorted(ran)).toEqual(runs.map((test) => `${name}: ${test}`))
      expect(code, name).toBe(0)
      inside.ran.push(...ran)
      inside.loaded.push(...loaded)
      inside.statuses = { ...inside.statuses, ...statuses }
    }

    const whole = await project.run()
    expect(sorted(whole.ran)).toEqual(sorted(inside.ran))
    expect(sorted(whole.loaded)).toEqual(sorted(inside.loaded))
    expect(whole.statuses).toEqual(inside.statuses)
    expect(whole.code).toBe(0)
    expect(await project.cli(['check'])).toMatchObject({ code: 0 })
  },
)
