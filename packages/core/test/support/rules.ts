import { ConfigErrors } from '../../src/platform/errors.js'
import { judge } from '../../src/rules/precedence.js'
import { RuleIndex } from '../../src/rules/rule-index.js'
import { parseRule, parseRuleLines } from '../../src/rules/rule-lines.js'
import type { Rule } from '../../src/rules/rule.js'
import { PathParser } from '../../src/model/selectors/path-pattern.js'

export interface Test {
  path: string
  titles: string[]
}

/** Rules as a variable or a YAML list gives them. */
export function rulesOf(entries: string[], layer = 0, paths = new PathParser('/app')): Rule[] {
  return entries.map((entry) => ({ ...parseRule(entry, paths), layer, place: { source: 'test' } }))
}

export function rulesOfFile(text: string, layer = 0) {
  const problems = new ConfigErrors()
  const context = { paths: new PathParser('/app'), problems, layer }
  const rules = parseRuleLines(text, { source: 'rules.txt' }, context)
  problems.throwIfAny()
  return rules
}

export function testOf(name: string): Test {
  const [path = '', ...titles] = name.split(' > ')
  return { path, titles }
}

export function hitsOf(rules: Rule[], { path, titles }: Test) {
  return new RuleIndex(rules).forFile(path).hits(titles)
}

export function runs(rules: Rule[], test: Test) {
  return judge(hitsOf(rules, test)).runs === 'yes'
}
