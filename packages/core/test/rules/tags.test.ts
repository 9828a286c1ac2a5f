import { describe, expect, test } from 'vitest'
import { docblockTags, titleTags } from '../../src/rules/tags/written-tags.js'
import { evaluateTags, parseTagExpression } from '../../src/rules/tags/tag-expression.js'
import { Tagger } from '../../src/rules/tags/tagger.js'
import { rulesOf } from '../support/rules.js'

/** Spelled out before a word, Vitest would take it for a tag of this very file. */
const MODULE_TAG = '@module-tag'

test.each([
  ['@slow adds @device=tablet', ['slow', 'device=tablet']],
  ['adds (@slow), [@fixed-order] @db.', ['slow', 'fixed-order', 'db']],
  ['@e\u0301te\u0301 @日本', ['été', '日本']],
  ['imports @scope/pkg for me@example.com @ noon with @Input()', []],
])('the title %j has the tags %j', (title, tags) => {
  expect(titleTags(title)).toEqual(tags)
})

test.each([
  [
    `/**\n * Text.\n * @group unit/db/pg\n * ${MODULE_TAG} a/b\n */`,
    ['unit', 'unit/db', 'unit/db/pg', 'a/b'],
  ],
  ['\ufeff#!/usr/bin/env node\r\n/* Licence */\r\n/** @group a*/', ['a']],
  ['/**\r * @group a\r */', ['a']],
  [`// ${MODULE_TAG} a\nimport "x"`, ['a']],
  ['import "x"\n/** @group a */', []],
  ['/** @groups a\n * @group\n * text */', []],
])('the source %j has the tags %j', (source, tags) => {
  expect(docblockTags(source)).toEqual({ tags, mayHaveMore: false })
})

test('a module tag further down leaves the tags open', () => {
  expect(docblockTags(`import "x"\n// ${MODULE_TAG} a`)).toEqual({ tags: [], mayHaveMore: true })
})

describe('an expression over tags', () => {
  test.each([
    ['slow', ['slow'], ['slower', 'Slow']],
    ['@slow', ['slow'], []],
    ['device', ['device=tablet'], ['devices']],
    ['device=tablet', ['device=tablet'], ['device', 'device=phone']],
    ['device!=tablet', ['device=phone'], ['device=tablet']],
    ['device=*', ['device=a=b'], ['device']],
    ['unit/*', ['unit/db'], ['unit']],
    ['any()', ['a'], []],
    ['none()', [], ['a']],
    ['small & !flaky', ['small'], ['small', 'flaky']],
  ])('%s holds for %j and not for %j', (text, yes, no) => {
    const expression = parseTagExpression(text)
    expect([evaluateTags(expression, yes), evaluateTags(expression, no)]).toEqual([true, false])
  })

  test.each([
    ['smoke', undefined],
    ['!smoke', undefined],
    ['slow | smoke', true],
    ['!slow & smoke', false],
    ['none()', false],
  ])('%s is %s while only "slow" is known', (text, truth) => {
    expect(evaluateTags(parseTagExpression(text), ['slow'], true)).toBe(truth)
  })

  test('cannot order values', () => {
    expect(() => parseTagExpression('size>2')).toThrow('tags cannot be compared with >')
  })
})

describe('the tags of a test', () => {
  const assigned = { src: 'folder', 'a.ts > Cart': 'suite', '**#*large*': 'big', lib: 'other' }
  const rules = rulesOf(Object.keys(assigned))
  const tagger = new Tagger(new Map(Object.values(assigned).map((tag, at) => [rules[at]!, tag])))

  test('come from every source, and from its suites and file', () => {
    const file = tagger.forFile('src/a.ts', '/** @group unit */')
    const suite = file.of(['Cart'], file.common, ['own'])
    expect(file.common).toEqual(['unit', 'folder'])
    expect(file.of(['Cart', 'large @slow @unit'], suite, ['@spelled']).toSorted()).toEqual([
      'big',
      'folder',
      'own',
      'slow',
      'spelled',
      'suite',
      'unit',
    ])
    expect(file.of(['small'], file.common)).toEqual(file.common)
  })

  test('are still assigned in a file that cannot be read', () => {
    expect(tagger.forFile('src/a.ts', undefined).common).toEqual(['folder'])
  })
})
