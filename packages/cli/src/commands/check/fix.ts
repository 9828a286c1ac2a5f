import type { Rule } from '#core/commands'
import { changeRules } from '../../editing/change-rules.js'
import type { FileEdit } from '../../editing/file-edit.js'
import type { Finding } from './finding.js'

export interface Fix {
  readonly edits: readonly FileEdit[]
  readonly removed: readonly Rule[]
  /** With the line numbers that their rules have after the edits. */
  readonly remaining: readonly Finding[]
}

/** Takes the stale rules out of their files, wherever that is safe. Writes nothing. */
export function fixFindings(
  findings: readonly Finding[],
  rules: readonly Rule[],
  root: string,
): Fix {
  const stale = findings
    .filter(({ kind, leftAlone }) => kind === 'stale' && leftAlone === undefined)
    .map(({ rule }) => rule)
  const {
    draft,
    leftAlone: obstacles,
    moved,
  } = changeRules(
    stale.map((rule) => ({ rule, isRemoval: true })),
    { root, rules },
  )
  const removed = new Set(stale.filter((rule) => !obstacles.has(rule)))
  const remaining = findings
    .filter(({ rule }) => !removed.has(rule))
    .map(({ kind, rule, other, leftAlone, nearMiss }) => ({
      kind,
      nearMiss,
      rule: moved(rule),
      other: other && moved(other),
      leftAlone: kind === 'stale' ? (leftAlone ?? obstacles.get(rule)) : undefined,
    }))
  return { edits: draft.edits, removed: [...removed], remaining }
}
