// A project with both runners, two profiles and two projects, whose tests fail in some of those.
import { relative } from 'node:path'
import fc from 'fast-check'
import type { Outcome, Project } from '../harness/index.js'
import { addOtherRunner } from '../harness/other-runner.js'

export const PLACES = ['jest', 'vitest'].flatMap((runner) =>
  ['a', 'b'].map((profile) => ({ runner, profile })),
)
const PROJECTS = ['p', 'q']

/** A set of places has a bit for each in the first project, and above those, in the second. */
export const EVERYWHERE = 0xff
export const WHERE = {
  '': EVERYWHERE,
  jest: 0x33,
  vitest: 0xcc,
  'profile=a': 0x55,
  'profile!=a': 0xaa,
  'project=q': 0xf0,
  'jest | profile=b': 0xbb,
}
export const isIn = (bits: number, place: number) => (bits & (0x11 << place)) !== 0

/** A test, or a throw while its file loads. */
export interface Leaf {
  suite?: string
  /** A # is a number that changes in each run. */
  title: string
  isLoadError: boolean
  fails: number
  absent: number
  /** What it gets in the place of the 0 that it expects. */
  received: number
}

const places = fc.oneof(fc.constantFrom(0, ...Object.values(WHERE)), fc.nat(EVERYWHERE))

/** Few titles, so that tests share one with each other or with a suite. */
export const leaves: fc.Arbitrary<Leaf[]> = fc.array(
  fc.record({
    suite: fc.constantFrom(undefined, undefined, 'x', 'S'),
    title: fc.constantFrom('x', 'x', 'x', 'row 1', 'row #', '#'),
    isLoadError: fc.nat(11).map((n) => n === 0),
    fails: places,
    absent: fc.oneof(fc.constant(0), fc.constant(0), places),
    received: fc.constant(1),
  }),
  { minLength: 1, maxLength: 3 },
)

export const pathOf = (index: number) => `f${index}.test.js`

export function sourceOf(own: readonly Leaf[]): string {
  const lines = own.map(({ suite, title, isLoadError, fails, absent, received }) => {
    if (isLoadError)
      return `if (here & ${fails & ~absent}) throw new Error('cannot load ${received}')`
    const name = `'${title}'.replace('#', process.hrtime.bigint())`
    const test = `test(${name}, () => { ran(here); expect(here & ${fails} && ${received}).toBe(0) })`
    return `if (!(here & ${absent})) ${suite ? `describe('${suite}', () => { ${test} })` : test}`
  })
  return [
    "const isSecond = (globalThis.PROJECT ?? process.env.PROJECT) === 'q'",
    'const here = (isSecond ? 16 : 1) << process.env.PLACE',
    "test('steady', () => { ran(here) })",
    ...lines,
  ].join('\n')
}

export class World {
  private readonly projects: Project[]

  constructor(private readonly project: Project) {
    const other = addOtherRunner(project)
    this.projects = project.isJest ? [project, other] : [other, project]
    for (const each of this.projects) {
      const shared = { transform: {}, setupFilesAfterEnv: [each.setupFile] }
      each.configure({
        jest: {
          projects: PROJECTS.map((PROJECT) => ({
            ...shared,
            displayName: PROJECT,
            globals: { PROJECT },
          })),
        },
        vitest: {
          isolate: false,
          projects: PROJECTS.map((PROJECT) => ({
            extends: true,
            test: { name: PROJECT, env: { PROJECT } },
          })),
        },
      })
    }
    project.write({
      '.testfilterrc': 'ruleFiles: [known-issues.txt]\nprofiles: { a: {}, b: {} }\n',
      'known-issues.txt': '',
    })
  }

  /** One of the places of the scenario's own runner. */
  placeFor(choice: number): number {
    return (this.project.isJest ? 0 : 2) + (choice % 2)
  }

  write(files: readonly (readonly Leaf[])[]) {
    this.project.write(Object.fromEntries(files.map((own, at) => [pathOf(at), sourceOf(own)])))
  }

  run(place: number, TESTFILTER?: string): Promise<Outcome> {
    return this.projects[place >> 1].run({ env: { ...envOf(place), TESTFILTER } })
  }

  cli(place: number, args: string[]): Promise<Outcome> {
    const runner = ['--runner', PLACES[place].runner]
    return this.projects[place >> 1].cli([...args, ...runner], { env: envOf(place) })
  }

  /** The files that the runner failed, or in which a rule's count failed the run. */
  redFiles({ json, stderr }: Outcome): string[] {
    const failed = json.testResults.filter(({ status }) => status === 'failed')
    return [
      ...failed.map(({ name }) => relative(this.project.root, name)),
      ...(stderr
        .match(/but the rule has count.*\n.*/g)
        ?.join()
        .match(/f\d+\.test\.js/g) ?? []),
    ]
  }
}

function envOf(place: number) {
  return { PLACE: String(place), TESTFILTER_PROFILE: PLACES[place].profile }
}
