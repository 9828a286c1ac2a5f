import { titlesKey, type FileRecord } from '#core/commands'
import type { NewRule } from '../../editing/spelling.js'
import { rulesForFile, type Expecting, type FileBaseline } from './file-rules.js'

/** The rules for a file that several projects may run. What fails in only some gets a `when`. */
export function rulesForProjects(
  accounts: readonly FileRecord[],
  expecting: Expecting,
  root: string,
): FileBaseline {
  const projects = new Set(accounts.map(({ project }) => project))
  const canTellApart =
    accounts.length === 1 || (projects.size === accounts.length && !projects.has(undefined))
  if (expecting === 'never' || !canTellApart) return rulesForFile(accounts, 'never', root)

  const notes = new Set<string>()
  const needs = new Map<string, { rule: NewRule; by: FileRecord[] }>()
  for (const account of accounts) {
    const own = rulesForFile([account], expecting, root)
    for (const note of own.notes) notes.add(note)
    for (const rule of own.rules) {
      const key = rule.effect + titlesKey(rule.titles)
      const { rule: first = rule, by = [] } = needs.get(key) ?? {}
      const error = first.error === rule.error ? rule.error : undefined
      needs.set(key, { rule: { ...first, error }, by: [...by, account] })
    }
  }
  const rules = [...needs.values()].map(({ rule, by }) => {
    const isHarmless = (other: FileRecord): boolean => by.includes(other) || !mayHave(other, rule)
    if (accounts.every(isHarmless)) return rule
    const terms = by.map(({ project = '' }) =>
      /^[\w@/.-]+$/.test(project) ? `project=${project}` : `project=${JSON.stringify(project)}`,
    )
    return { ...rule, when: terms.toSorted().join(' | ') }
  })
  return { rules, notes: [...notes] }
}

function mayHave({ isCollected, tests }: FileRecord, { titles }: NewRule): boolean {
  const key = titlesKey(titles)
  return (
    !isCollected || tests.some((test) => titlesKey(test.titles.slice(0, titles.length)) === key)
  )
}
