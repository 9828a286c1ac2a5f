import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const files = {
  'src/a.test.js': ['one', 'two', 'three @slow'],
  'src/b.test.js': ['four'],
  'other.test.js': ['five'],
  '.testfilterrc': `rules:
  - "!src" # Being ported.
  - src/a.test.js
  - { exclude: "#two", owner: ana }
  - { exclude: "#one", when: aix }
  - flaky: "#one"
`,
}

scenario(
  'explain gives each verdict, its rule, and the rules that it beat',
  { files },
  async (project) => {
    const { stdout, code, loaded } = await project.cli(['explain', 'src', '--tags', '!slow'])
    expect(stdout).toBe(`src/a.test.js > one
  runs
    included by src/a.test.js (.testfilterrc:3)
    beats !src (.testfilterrc:2; Being ported.)
    may fail, by flaky: #one (.testfilterrc:6)
    not applied: !#one (.testfilterrc:5): its condition, aix, does not hold
src/a.test.js > two
  skipped
    excluded by !#two (.testfilterrc:4; owner: ana)
    beats src/a.test.js (.testfilterrc:3)
    also matched by !src (.testfilterrc:2; Being ported.)
src/a.test.js > three @slow
  skipped
    left out by tags: !slow (TESTFILTER_TAGS)
    included by src/a.test.js (.testfilterrc:3)
    beats !src (.testfilterrc:2; Being ported.)
    tags: slow
src/b.test.js
  not loaded, so its tests are unknown
    excluded by !src (.testfilterrc:2; Being ported.)
`)
    expect({ code, loaded }).toEqual({ code: 0, loaded: ['src/a.test.js'] })
  },
)

scenario(
  'explain suggests near misses, without the plugin',
  { files, plugin: false },
  async (project) => {
    const { stdout, code } = await project.cli(['explain', '--json', 'a.test.js > twoo'])
    expect(JSON.parse(stdout)).toEqual({
      version: 1,
      tests: [],
      nearMisses: ['did you mean src/a.test.js > two?'],
    })
    expect(code).toBe(1)
  },
)
