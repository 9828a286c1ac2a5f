// The ways in which a generated test file goes wrong.
import type { Cover } from './rules.js'

/** What it takes to excuse a failure. `oracle.ts` has the terms for each. */
export type Blame = 'nothing' | 'body' | 'surroundings' | 'suite' | 'load' | 'file'

export interface Fault {
  blame: Blame
  /** `test` is the quoted title. `bad(word)` is the code of a value to throw. */
  source(test: string, bad: (word: string) => string, isJest: boolean): string
  /** The words in the messages of its last try. Without this, the one word is "old". */
  words?: string[]
  /** Rules that come close to excusing it. Each case tries them all. */
  near: Cover[]
  needsSuite?: true
  vitestOnly?: true
}

const hook = (name: string, near: Cover[]): Fault => ({
  blame: 'surroundings',
  source: (test, bad) => `${name}(() => { throw ${bad('old')} })\ntest(${test}, () => {})`,
  near,
  needsSuite: true,
})

export const FAULTS = {
  none: { blame: 'nothing', source: (test) => `test(${test}, () => {})`, near: [] },
  throws: {
    blame: 'body',
    source: (test, bad) => `test(${test}, () => { throw ${bad('old')} })`,
    near: ['nothing', 'included again'],
  },
  rejects: {
    blame: 'body',
    source: (test, bad) => `test(${test}, () => Promise.reject(${bad('new')}))`,
    words: ['new'],
    near: ['failing with old', 'flaky with old'],
  },
  timeout: {
    blame: 'body',
    source: (test) => `test(${test}, () => new Promise(() => {}), 1)`,
    words: ['timeout'],
    near: ['flaky with old'],
  },
  retry: {
    blame: 'body',
    source(test, bad, isJest) {
      const body = `((tries) => () => { throw tries++ ? ${bad('new')} : ${bad('old')} })(0)`
      return isJest
        ? `jest.retryTimes(1)\ntest(${test}, ${body})`
        : `test(${test}, { retry: 1 }, ${body})`
    },
    words: ['new'],
    near: ['failing with old', 'flaky with old'],
  },
  soft: {
    blame: 'body',
    source: (test) =>
      `test(${test}, () => { expect.soft(1, 'old').toBe(2); expect.soft(1, 'new').toBe(3) })`,
    words: ['old', 'new'],
    near: ['failing with old', 'flaky with old'],
    vitestOnly: true,
  },
  fixture: {
    blame: 'surroundings',
    source: (test, bad) =>
      `test.extend({ db: async ({}, use) => { throw ${bad('old')} } })(${test}, ({ db }) => {})`,
    near: ['failing', 'flaky'],
    vitestOnly: true,
  },
  fixtureTeardown: {
    blame: 'surroundings',
    source: (test, bad) =>
      `test.extend({ db: async ({}, use) => { await use(1); throw ${bad('old')} } })(${test}, ({ db }) => {})`,
    near: ['failing'],
    vitestOnly: true,
  },
  beforeEach: hook('beforeEach', ['failing']),
  afterEach: hook('afterEach', ['flaky']),
  beforeAll: hook('beforeAll', ['failing with old', 'error suppressed']),
  afterAll: hook('afterAll', ['flaky', 'error suppressed']),
  bodyAndHook: {
    blame: 'surroundings',
    source: (test, bad) =>
      `afterEach(() => { throw ${bad('old')} })\ntest(${test}, () => { throw ${bad('old')} })`,
    near: ['failing with old'],
    needsSuite: true,
  },
  unhandled: {
    blame: 'surroundings',
    source: (test, bad) =>
      `test(${test}, async () => { Promise.reject(${bad('old')}); await new Promise((done) => setTimeout(done, 5)) })`,
    near: ['flaky'],
  },
  describe: {
    blame: 'suite',
    source: (test, bad) => `test(${test}, () => {})\nthrow ${bad('old')}`,
    near: ['test excluded', 'flaky', 'other error suppressed', 'tagged out'],
    needsSuite: true,
  },
  load: {
    blame: 'load',
    source: (test, bad) => `test(${test}, () => {})\nthrow ${bad('old')}`,
    near: ['test excluded', 'other error suppressed', 'included again'],
  },
  only: {
    blame: 'file',
    source: (test) => `test.only(${test}, () => {})`,
    near: ['test excluded', 'tagged out', 'flaky'],
  },
  /** `suite.ts` writes the snapshot. */
  obsolete: {
    blame: 'file',
    source: (test) => `test(${test}, () => {})`,
    near: ['test excluded', 'never', 'flaky'],
  },
} satisfies Record<string, Fault>

export type FaultName = keyof typeof FAULTS

export const faultOf = ({ fault }: { fault: FaultName }): Fault => FAULTS[fault]

/** Code for what is thrown, given the code for its text. */
export const THROWN = {
  error: (text: string) => `new Error(${text})`,
  text: (text: string) => text,
  object: (text: string) => `({ status: 404, detail: ${text} })`,
  frozen: (text: string) => `Object.freeze(new Error(${text}))`,
}
