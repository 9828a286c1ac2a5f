import { writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { CHECK_OPTIONS, checkRules } from '../../src/commands/check/check.js'
import { findingText } from '../../src/commands/check/finding.js'
import { fixFindings } from '../../src/commands/check/fix.js'
import { ruleText } from '../../../core/src/rules/rule.js'
import { project, type Files } from '../../../core/test/support/project.js'
import { drive, type Suite } from '../support/drive.js'

const SUITE: Suite = {
  'src/a.test.js': ['one', 'two', { suite: 'Cart', of: ['adds', 'removes'] }],
  'src/b.test.js': ['three'],
  'gpu.test.js': [{ error: 'no gpu' }],
}

async function check(files: Files, context = {}) {
  const record = await drive(project(files), SUITE, CHECK_OPTIONS, context)
  return {
    ...checkRules(record),
    record,
  }
}

async function found(config: string, files: Files = {}) {
  const { findings } = await check({ '.testfilterrc': config, ...files })
  return findings.map(({ kind, rule }) => `${kind} ${ruleText(rule)}`)
}

describe('findings', () => {
  test.each([
    ['!gone.test.js\n!a.test.js > gone', ['stale !gone.test.js', 'stale !a.test.js > gone']],
    ['!a.test.js#one\na.test.js > ** > "one" = no', ['duplicate !a.test.js > ** > "one"']],
    ['!a.test.js > one\na.test.js > one', ['contradictory a.test.js > one']],
    ['!src\n!src/b.test.js', ['needless !src/b.test.js']],
    ['!src\n!src/a.test.js > one', ['needless !src/a.test.js > one']],
    ['!a.test.js > Cart\n!a.test.js > Cart > adds', ['needless !a.test.js > Cart > adds']],
    ['!b.test.js\na.test.js > one', ['needless a.test.js > one']],
    ['!*\nsrc\nsrc/a.test.js', ['needless src/a.test.js']],
    ['src', ['needless src']],
    [
      '- "!a.test.js > one"\n- failing: a.test.js > one',
      ['contradictory failing: a.test.js > one'],
    ],
    ['- "!a.test.js"\n- flaky: a.test.js > one', ['needless flaky: a.test.js > one']],
    ['- flaky: b.test.js\n- failing: b.test.js', ['contradictory flaky: b.test.js']],
    ['- { exclude: b.test.js, expires: 2001-01-01, when: aix }', ['expired !b.test.js']],
    ['never: [gone.test.js]\nonly: [lost]', ['stale !gone.test.js', 'stale lost']],
  ])('%j has %j', async (config, expected) => {
    expect(await found(config)).toEqual(expected)
  })

  test.each([
    ['levels that alternate', '!*\nsrc\n!src/a.test.js\nsrc/a.test.js > one'],
    ['an exclusion within an exception', '!a.test.js\na.test.js > Cart\n!a.test.js > Cart > adds'],
    [
      'a rule that is narrower than a conditional one',
      '- { exclude: src, when: jest }\n- "!src/b.test.js"',
    ],
    [
      'an exception to a rule of another platform',
      '- { exclude: src, when: aix }\n- src/b.test.js',
    ],
    [
      'one selector on two platforms',
      '- { exclude: src, when: aix }\n- { exclude: src, when: jest }',
    ],
    [
      'a rule that a profile makes matter',
      'rules: ["!src", "!src/b.test.js"]\nprofiles: { all: { rules: [src] } }',
    ],
    ['one rule in two profiles', 'profiles: { a: { rules: ["!gone"] }, b: { rules: ["!gone"] } }'],
    ['a test of a file that does not load', '!gpu.test.js > draws'],
    ['an error beside a wildcard', '!gpu.test.js > *\n!gpu.test.js > initializationError'],
    ['overlapping rules', '!**#t*\n!b.test.js'],
  ])('%s is no finding', async (_, config) => {
    expect(await found(config)).toEqual([])
  })

  test('an inclusion inside a failing rule is pointed to "passing"', async () => {
    const { findings } = await check({ '.testfilterrc': '- failing: a.test.js\n- a.test.js > one' })
    expect(findings.map(findingText)).toEqual([
      expect.stringContaining('write { passing: "a.test.js > one" }'),
    ])
  })

  test("a developer's own rules make no shared rule needless", async () => {
    expect(await found('!src/b.test.js', { '.testfilterrc.local': '!src' })).toEqual([])
  })

  test("an exception may serve another runner's file", async () => {
    const config = '!lib\n{lib/c,src/b}.test.js'
    expect(await found(config, { 'lib/c.test.js': 'test()' })).toEqual([])
  })

  test('"only" and "tags" hide no file', async () => {
    const config = 'only: [src/b.test.js]\ntags: smoke\nrules: ["!a.test.js > gone"]'
    expect(await found(config)).toEqual(['stale !a.test.js > gone'])
  })

  test('nothing is needless to a run that sees only some files', async () => {
    const { findings } = await check(
      { '.testfilterrc': '!b.test.js\nsrc' },
      { seesAllFiles: false },
    )
    expect(findings).toEqual([])
  })

  test('what could not be judged is counted', async () => {
    const config = '- { exclude: gone, when: aix }\n- "!gpu.test.js > draws"'
    expect(await check({ '.testfilterrc': config })).toMatchObject({
      total: 2,
      inactive: 1,
      unreadFiles: 1,
    })
  })
})

describe('fixing', () => {
  async function fix(files: Files) {
    const { findings, record } = await check(files)
    const { edits, remaining } = fixFindings(findings, record, [])
    return { contents: edits.map(({ content }) => content), remaining }
  }

  test('keeps the encoding, and gives what remains its new line numbers', async () => {
    const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')
    const { contents, remaining } = await fix({
      '.testfilterrc': utf16('# Née.\r\n!gone\r\n\r\n!src # é\r\n!src'),
    })
    expect(contents).toEqual([utf16('\r\n!src # é\r\n!src')])
    expect(remaining.map(findingText)).toEqual([
      'duplicate rule: !src (.testfilterrc:3) repeats !src (.testfilterrc:2; é)',
    ])
  })

  test.each([
    ['.testfilterrc', '!gpu.test.js > initializationError: no screen', /still fails to load/],
    ['.testfilterrc', 'only: [src, gone]', /"only"/],
    ['.testfilterrc', 'never: gone', /not an entry of a list/],
    ['testfilter.config.cjs', 'module.exports = { rules: ["!gone"] }', /script/],
  ])('leaves %s alone when it holds %j', async (name, content, why) => {
    const { contents, remaining } = await fix({ [name]: content })
    expect(contents).toEqual([])
    expect(remaining).toMatchObject([{ kind: 'stale', leftAlone: expect.stringMatching(why) }])
  })

  test('leaves a file alone that was edited while the tests were collected', async () => {
    const { findings, record } = await check({ '.testfilterrc': '!gone\n' })
    writeFileSync(record.settings.config!, '!src\n!gone\n')
    expect(fixFindings(findings, record, [])).toMatchObject({ edits: [], changes: [] })
  })
})
