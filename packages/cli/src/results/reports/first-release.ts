// A report of the first release as a record. It names only what was left out, known or warned of.
import {
  groupBy,
  type FileRecord,
  type Report,
  type ReportedRule,
  type Rule,
  type RuleReader,
  type RuleRecord,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { sourcesOf } from './to-record.js'

/** Makes a record from the little that such a report holds. */
export function firstReleaseRecord(report: Report, root: string, readRule: RuleReader): RunRecord {
  const rules = new Map<string, RuleRecord>()
  function note(shown: ReportedRule, by: string, state: RuleRecord['state']): Rule {
    const key = `${shown.file}\0${shown.line}\0${shown.text}`
    const list = by === 'never' || by === 'selection' ? by : 'rules'
    const known = rules.get(key) ?? { rule: readRule(shown), list, state }
    rules.set(key, state === 'unknown' ? known : { ...known, state })
    return known.rule
  }

  const nodes = [
    ...report.leftOut.map(({ by, reason, rule, ...node }) => ({
      node,
      fate: { omission: { by, reason, rule: rule && note(rule, by, 'matched') } },
    })),
    ...report.known.map(({ message, rule, ...node }) => ({
      node,
      fate: {
        expectation: note(rule, 'rules', 'matched'),
        outcome: { status: 'passed', known: message } as const,
      },
    })),
    ...report.errors.map((node) => ({
      node,
      fate: { outcome: { status: 'failed', message: node.cause } as const },
    })),
  ]
  for (const { kind, rule } of report.warnings) {
    const state = kind.startsWith('stale') ? 'stale' : 'unknown'
    note(rule, kind === 'stale-selection' ? 'selection' : 'rules', state)
  }

  const groups = groupBy(nodes, ({ node }) => `${node.project}\0${node.path}`)
  const files = [...groups.values()].map((group): FileRecord => {
    const [first] = group
    const { path, project } = first.node
    const file = { path, project, tags: [], isCollected: false }
    if (first.node.kind === 'file') return { ...file, ...first.fate, outcome: undefined, tests: [] }
    const tests = group.map(({ node: { titles, cause }, fate }): TestRecord => ({
      titles,
      cause,
      tags: [],
      ...fate,
    }))
    return { ...file, tests }
  })

  return {
    root,
    facts: {
      runner: report.runner as RunRecord['facts']['runner'],
      runnerVersion: '',
      platform: '',
      arch: '',
      node: '',
      ci: false,
      day: new Date().toISOString().slice(0, 10),
    },
    view: { seesAllFiles: false },
    settings: { ...sourcesOf(report, root), ruleFiles: [], projectConfigs: [], strict: false },
    gates: [],
    rules: [...rules.values()],
    files,
    notes: report.notes,
    ending: { success: report.failure === null && report.errors.length === 0, errors: [] },
    failure:
      report.failure === null
        ? undefined
        : { kind: kindOf(report.failure), message: report.failure },
  }
}

function kindOf(failure: string): NonNullable<RunRecord['failure']>['kind'] {
  if (failure.startsWith('No tests found')) return 'nothing-left'
  return failure.includes('"strict" allows no warning') ? 'strict' : 'error'
}
