import { expect, test } from 'vitest'
import { activeRulesIn } from '#core/commands'
import { project } from '../../../core/test/support/project.js'
import { rulesOf, withSharedRules } from '../../src/results/edited-rules.js'
import { drive } from '../support/drive.js'

test('after JSON, a rule is one object again, and the rules of one path share an index', async () => {
  const root = project({ '.testfilterrc': '!a.test.js > one\n!a.test.js > two\n!./a.test.js#two' })
  const suite = { 'a.test.js': ['one', 'two', 'three'] }
  const records = withSharedRules([await drive(root, suite), await drive(root, suite)])
  expect(rulesOf(records)).toHaveLength(3)
  const { groups } = activeRulesIn(records[1]!.rules, 'rules').forFile({ path: 'a.test.js' })
  expect(groups.map(({ titled }) => titled.length).toSorted((a, b) => a - b)).toEqual([1, 2])
})
