import { join, resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { nameRule, ruleText } from '../../src/rules/rule.js'
import { settingsAt, settingsOf, project, refusalOf, texts } from '../support/project.js'

test('with no config, nothing applies', async () => {
  expect(await settingsOf({})).toMatchObject({
    rules: [],
    selection: undefined,
    never: [],
    tags: undefined,
    filters: [],
    failedOnly: false,
    strict: false,
    scan: true,
    report: undefined,
    notes: [],
  })
})

test('every key reaches the settings', async () => {
  const settings = await settingsOf({
    '.testfilterrc': `
rules:
  - "!src/legacy"
  - include: src/legacy/parser.test.ts
  - exclude: src/watch.test.ts > renames
    when: win32 & node<22
    reason: rename events arrive twice
    issue: 412
    owner: platform
    expires: 2027-03-01
  - failing: src/date.test.ts > leap seconds     # runs, and must fail
    error: Invalid time value
  - flaky: src/net.test.ts > retries
ruleFiles: [lists/known.txt, lists/more.yaml, lists/more.json]
only: [src]
never: src/gpu.test.ts
tags: "!slow"
assignTags: { slow: ["src/e2e", "**#*large input*"], "@size=big": lib }
requires: { keyboard: env.HAS_KEYBOARD }
order: { files: failed-first, tests: "random:7" }
strict: true
report: reports/testfilter.json
scan: false
sequencer: ./my-sequencer.js
`,
    'lists/known.txt': '!./a # slow',
    'lists/more.yaml': '- flaky: b',
    'lists/more.json': '["!c", { "failing": "d" }]',
  })
  expect(settings.rules.map(nameRule)).toEqual([
    '!src/legacy (.testfilterrc:3)',
    'src/legacy/parser.test.ts (.testfilterrc:4)',
    '!src/watch.test.ts > renames (.testfilterrc:5; rename events arrive twice; issue: 412; owner: platform)',
    'failing: src/date.test.ts > leap seconds (.testfilterrc:11; runs, and must fail)',
    'flaky: src/net.test.ts > retries (.testfilterrc:13)',
    '!./a (lists/known.txt:1; slow)',
    'flaky: b (lists/more.yaml:1)',
    '!c (lists/more.json:1)',
    'failing: d (lists/more.json:1)',
  ])
  expect(settings.rules[2]).toMatchObject({
    when: { text: 'win32 & node<22' },
    expires: '2027-03-01',
  })
  expect(settings.rules[3]).toMatchObject({ error: 'Invalid time value', keyPath: ['rules', 3] })
  expect(settings.rules[5]?.selector.paths[0]?.segments).toEqual(['a'])
  expect([texts(settings.selection), texts(settings.never)]).toEqual([
    ['src'],
    ['!src/gpu.test.ts'],
  ])
  expect([...settings.assignTags].map(([rule, tag]) => `${tag}: ${ruleText(rule)}`)).toEqual([
    'slow: src/e2e',
    'slow: **#*large input*',
    'size=big: lib',
  ])
  expect(settings).toMatchObject({
    tags: { expression: { text: '!slow' } },
    requires: [{ tag: { text: 'keyboard' }, expression: { text: 'env.HAS_KEYBOARD' } }],
    order: { files: 'failed-first', tests: 'random:7' },
    strict: true,
    scan: false,
    report: join(settings.root, 'reports/testfilter.json'),
    sequencer: { written: './my-sequencer.js' },
  })
})

test('a comment in YAML is the reason of the entry beside or directly below it', async () => {
  const { rules } = await settingsOf({
    '.testfilterrc': `rules:
  # first
  - "!a"
  - "!b" # beside
  # far

  - "!c"
  # two
  # lines
  - exclude: d
  # above
  - exclude: e
    reason: own
  - exclude: f
    owner: x
  # after a mapping
  - "!g"`,
  })
  expect(rules.map(({ reason }) => reason)).toEqual([
    'first',
    'beside',
    undefined,
    'two lines',
    'own',
    undefined,
    'after a mapping',
  ])
})

test('hundreds of rules may share an alias', async () => {
  const { rules } = await settingsOf({
    '.testfilterrc': `rules:\n- { exclude: a, reason: &why slow }\n${'- { exclude: b, reason: *why }\n'.repeat(300)}`,
  })
  expect(rules.filter(({ reason }) => reason === 'slow')).toHaveLength(301)
})

describe('layers', () => {
  const files = {
    '.testfilterrc': `
rules: ["!a"]
never: [n1]
tags: base
only: [base]
strict: true
assignTags: { slow: a }
requires: { a: ci }
profiles:
  smoke: { rules: ["!b"], ruleFiles: smoke.txt, never: [n2], tags: smoke, assignTags: { slow: b }, requires: { a: jest } }
  other: { rules: ["!z"], tags: other, ruleFiles: [missing.txt] }`,
    'smoke.txt': '!c',
    '.testfilterrc.local': 'rules: [a]\nnever: [n3]\nstrict: false',
  }

  test('add up their lists, and of other keys the later one wins', async () => {
    const settings = await settingsOf(files, { TESTFILTER_PROFILE: 'smoke' })
    expect(settings.rules.map((rule) => `${rule.layer} ${ruleText(rule)}`)).toEqual([
      '0 !a',
      '1 !b',
      '1 !c',
      '2 a',
    ])
    expect(texts(settings.never)).toEqual(['!n1', '!n2', '!n3'])
    expect(texts(settings.dormant)).toEqual(['!z'])
    expect([settings.assignTags.size, settings.requires.length]).toEqual([2, 2])
    expect(settings).toMatchObject({
      profile: 'smoke',
      strict: false,
      tags: { expression: { text: 'smoke' } },
    })
  })

  test('yield to the environment', async () => {
    const env = {
      TESTFILTER_PROFILE: 'smoke',
      TESTFILTER: 'x',
      TESTFILTER_TAGS: 'y',
      TESTFILTER_STRICT: '1',
    }
    const settings = await settingsOf(files, env)
    expect([texts(settings.selection), settings.tags?.expression.text, settings.strict]).toEqual([
      ['x'],
      'y',
      true,
    ])
  })

  test("take the plugin's options after the config, and before the profile", async () => {
    const options = [{ rules: ['!o'], only: 'option', tags: 'option', profile: 'smoke' }]
    const settings = await settingsAt(project(files), { options })
    expect(texts(settings.rules)).toEqual(['!a', '!o', '!b', '!c', 'a'])
    expect([texts(settings.selection), settings.tags?.expression.text]).toEqual([
      ['option'],
      'smoke',
    ])
  })

  test('leave out the local file on CI, with a note', async () => {
    const settings = await settingsOf(files, { CI: 'true' })
    expect([settings.local, texts(settings.rules)]).toEqual([undefined, ['!a']])
    expect(settings.notes).toEqual(['.testfilterrc.local is ignored, because CI is set'])
    expect(texts((await settingsOf(files, { CI: 'false' })).rules)).toEqual(['!a', 'a'])
  })

  test('may be a local file alone', async () => {
    expect((await settingsOf({ '.testfilterrc.local': '!a' })).rules).toMatchObject([{ layer: 2 }])
  })

  test('cannot use a probe of a profile that was not chosen', async () => {
    const config = {
      rules: [{ exclude: 'a', when: '!gpu' }],
      profiles: { lab: { conditions: { gpu: () => true }, requires: { gpu: 'gpu' } } },
    }
    const root = project()
    expect(await refusalOf(settingsAt(root, { options: [config] }))).toMatch(
      /an error[^]*unknown condition "gpu"/,
    )
    const settings = await settingsAt(root, { options: [config, { profile: 'lab' }] })
    expect(settings.probes.get('gpu')).toBe(true)
  })
})

describe('variables', () => {
  test('each reaches the settings', async () => {
    const settings = await settingsOf(
      { 'one.txt': 'b = yes\nc = no', 'two.json': '["d"]', 'not.txt': '# why\ne' },
      {
        TESTFILTER: '#adds, !*.{a,b}.ts',
        TESTFILTER_FILE: 'one.txt, two.json',
        TESTFILTER_NOT_FILE: 'not.txt',
        TESTFILTER_TAGS: 'a and not b',
        TESTFILTER_ORDER: 'reverse',
        TESTFILTER_STRICT: 'TRUE',
        TESTFILTER_REPORT: 'out\\report.json',
        TESTFILTER_SCAN: '0',
        TESTFILTER_EXCLUDED: 'only',
        TESTFILTER_FAILED: '1',
      },
    )
    expect(texts(settings.selection)).toEqual(['#adds', '!*.{a,b}.ts', 'b', '!c', 'd'])
    expect(new Set(settings.selection?.map(({ layer }) => layer)).size).toBe(1)
    expect(settings.never.map(nameRule)).toEqual(['!e (not.txt:2; why)'])
    expect(settings).toMatchObject({
      tags: { expression: { text: 'a and not b' } },
      order: { files: 'reverse', tests: 'reverse' },
      strict: true,
      report: resolve('out/report.json'),
      scan: false,
      excluded: 'only',
      failedOnly: true,
    })
  })

  test('an empty list is a selection of nothing', async () => {
    const settings = await settingsOf({ 'list.txt': '# none\n' }, { TESTFILTER_FILE: 'list.txt' })
    expect(settings.selection).toEqual([])
  })

  test.each(['', ' ', '${tests}', '${{ inputs.tests }}', '$(tests)', '$TESTS', '%TESTS%'])(
    '%j is unset',
    async (value) => {
      const names =
        'FILE NOT_FILE TAGS PROFILE ORDER STRICT REPORT SCAN FILTERS EXCLUDED FAILED CONFIG'
      const env = Object.fromEntries(names.split(' ').map((name) => [`TESTFILTER_${name}`, value]))
      const root = project({ '.testfilterrc': 'only: [a]\nstrict: true' })
      const settings = await settingsAt(root, { env: { ...env, TESTFILTER: value } })
      expect(settings).toEqual({ ...(await settingsAt(root)), selectionPaths: expect.anything() })
    },
  )

  test('a misspelled one gets a note', async () => {
    const { notes } = await settingsOf({}, { TESTFILTER_TAG: 'a', TESTFILTER_SOMETHING_ELSE: 'b' })
    expect(notes).toEqual(['TESTFILTER_TAG means nothing; did you mean TESTFILTER_TAGS?'])
  })
})

describe('a rule file that the request adds', () => {
  test('applies once, whether or not the config names it', async () => {
    for (const config of ['', 'ruleFiles: known.txt']) {
      const root = project({ '.testfilterrc': config, 'known.txt': '!a' })
      expect(texts((await settingsAt(root, { ruleFile: join(root, 'known.txt') })).rules)).toEqual([
        '!a',
      ])
    }
  })

  test('need not exist yet', async () => {
    const root = project({ '.testfilterrc': 'ruleFiles: known.txt' })
    const ruleFile = join(root, 'known.txt')
    expect(await settingsAt(root, { ruleFile })).toMatchObject({ rules: [], ruleFiles: [ruleFile] })
  })
})

test('every file that matters is told to a watch run, even a missing one', async () => {
  const root = project({
    '.testfilterrc':
      'ruleFiles: a.txt\nfilters: [./b.js]\nconditions: { c: ./c.js }\norder: ./d.js',
    'c.js': '',
  })
  const files = new Set<string>()
  await refusalOf(settingsAt(root, { files }))
  const names = ['.testfilterrc', '.testfilterrc.local', 'a.txt', 'b.js', 'c.js', 'd.js']
  expect([...files]).toEqual(expect.arrayContaining(names.map((name) => join(root, name))))
})
