import type { Rule } from '#core/commands'
import { editOf, readForEdit, type FileEdit } from '../../editing/file-edit.js'
import { removeRules, type Removal } from '../../editing/remove-rules.js'
import type { Finding } from './finding.js'

export interface Fix {
  readonly edits: readonly FileEdit[]
  readonly removed: readonly Rule[]
  /** With the line numbers that their rules have after the edits. */
  readonly remaining: readonly Finding[]
}

/** Takes the stale rules out of their files, wherever that is safe. Writes nothing. */
export function fixFindings(findings: readonly Finding[], all: readonly Rule[]): Fix {
  const stale = findings
    .filter(({ kind, leftAlone }) => kind === 'stale' && leftAlone === undefined)
    .map(({ rule }) => rule)
  const edits: FileEdit[] = []
  const removals = new Map<string | undefined, Removal>()
  for (const file of new Set(stale.flatMap(({ place }) => place.file ?? []))) {
    const isHere = ({ place }: Rule): boolean => place.file === file
    const content = readForEdit(file)
    const removal = removeRules(file, content.text, stale.filter(isHere), all.filter(isHere))
    removals.set(file, removal)
    if (removal.text !== content.text) edits.push(editOf(file, { ...content, text: removal.text }))
  }

  const obstacleTo = (rule: Rule): string | undefined => {
    const removal = removals.get(rule.place.file)
    return removal ? removal.leftAlone.get(rule) : 'it is not in a file of rules'
  }
  const removed = new Set(stale.filter((rule) => obstacleTo(rule) === undefined))
  const moved = (rule: Rule): Rule => {
    const { file, line } = rule.place
    const after = line === undefined ? undefined : removals.get(file)?.lineAfter(line)
    return { ...rule, place: { ...rule.place, line: after ?? line } }
  }
  const remaining = findings
    .filter(({ rule }) => !removed.has(rule))
    .map(({ kind, rule, other, leftAlone, nearMiss }) => ({
      kind,
      nearMiss,
      rule: moved(rule),
      other: other && moved(other),
      leftAlone: kind === 'stale' ? (leftAlone ?? obstacleTo(rule)) : undefined,
    }))
  return { edits, removed: [...removed], remaining }
}
