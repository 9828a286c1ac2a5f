// Turns the needed rules of all files into a plan: a draft of the rule files, and notes.
import {
  activeRulesIn,
  groupBy,
  isWholeRun,
  mayServeOtherFiles,
  nameRule,
  parseExpression,
  parseSelector,
  PathParser,
  RANK,
  relativePath,
  RuleIndex,
  rulesAt,
  tableOf,
  textOf,
  type FileRun,
  type ResultTable,
  type Rule,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { addRules } from '../../editing/add-rules.js'
import { changeRules, type RuleChange } from '../../editing/change-rules.js'
import type { Draft } from '../../editing/draft.js'
import { selectorOf } from '../../editing/spelling.js'
import { rulesOf, withEdits } from '../../results/edited-rules.js'
import { replay } from '../../results/replay.js'
import type { BaselineBlocker } from './blockers.js'
import { isRed, rulesForFile, type FileOptions, type RulesForFile } from './file-rules.js'
import type { NeededRule } from './needed-rules.js'
import { pathFor, targetOf, addToConfig, type TargetFile } from './target-files.js'

export interface BaselineOptions extends Omit<FileOptions, 'isOwn'> {
  /** Absolute. Without it, the default file of the run, or of each project. */
  readonly file?: string
  /** Holds the files as they were first read. */
  readonly base: Draft
}

/** Its `path` starts at the root, and `selector` is as it stands in its file. */
export type Addition = RulesForFile['rules'][number] & {
  readonly target: TargetFile
  readonly selector: string
}

export interface Plan {
  readonly rules: readonly Addition[]
  /** To rules that were there. */
  readonly changes: readonly RuleChange[]
  /** The test files whose rules are new or changed. */
  readonly paths: readonly string[]
  /** The tests that both fail and pass in one environment. */
  readonly flaky: readonly (NeededRule & { readonly path: string })[]
  readonly draft: Draft
  readonly notes: readonly string[]
  /** The configs that now name a rule file, and what the user must do where none could. */
  readonly addedToConfigs: readonly { readonly config: string; readonly file: string }[]
  readonly advice: readonly string[]
}

export interface Baseline {
  readonly plan: Plan
  /** Why the run stays red. */
  readonly blockers: readonly BaselineBlocker[]
  readonly notes: readonly string[]
}

/** Plans the edit that makes these runs pass. They must be replayed under today's rules. */
export function planFor(records: readonly RunRecord[], options: BaselineOptions): Plan {
  const first = records[0] as RunRecord
  const { root } = first
  const table = tableOf(records)
  const lists = new Map(records.map((record) => [record, activeRulesIn(record.rules, 'rules')]))
  const hasNoPassingTest = records.some((record) => isWholeRun(record) && !hasPassingTest(record))
  const earlier = rulesOf(records)
  let shared: Set<Rule> | undefined
  const fileOptions: FileOptions = {
    ...options,
    isOwn: (rule) => !(shared ??= ofSeveralFiles(table, earlier)).has(rule),
    keepsRunning: (path, titles) => hasNoPassingTest || options.keepsRunning(path, titles),
  }
  const files = [...table.files]
    .filter(([, runs]) => runs.some(isRed))
    .map(([path, runs]) => ({ path, runs, ...rulesForFile(runs, table, fileOptions) }))

  const wanted = files.flatMap(({ changes }) => changes)
  const { draft, done, leftAlone } = changeRules(wanted, { ...first, rules: earlier }, options.base)
  const changed = new Set(done.map(({ rule }) => rule))
  const notes = [
    ...files.flatMap((file) => file.notes),
    ...[...leftAlone].map(([rule, why]) => `left alone, because ${why}: ${nameRule(rule)}`),
  ]
  const isNew = (
    { effect, titles, selector, when }: Addition,
    runs: readonly FileRun[],
  ): boolean => {
    const hits = runs.flatMap(
      ({ record, file }) => lists.get(record)?.forFile(file).hits(titles.map(textOf)) ?? [],
    )
    const inclusion = hits.find(({ rule, rank }) => rule.effect === 'include' && rank === RANK.test)
    if (inclusion && effect === 'exclude')
      notes.push(
        `${selector} fails, but a rule includes it by name; remove ${nameRule(inclusion.rule)}`,
      )
    // A rule that has had no effect would have none twice.
    return !hits.some(
      ({ rule }) =>
        rule.effect === effect &&
        rule.selector.text === selector &&
        rule.when?.text === when &&
        !changed.has(rule),
    )
  }
  const rules = files.flatMap(({ path, runs, rules: own }) => {
    const target = targetOf(first, options.file, runs)
    return own
      .map((rule) => ({
        ...rule,
        target,
        selector: selectorOf({ ...rule, path: pathFor(target, root, path) }),
      }))
      .filter((rule) => isNew(rule, runs))
  })
  if (hasNoPassingTest && rules.some(({ effect }) => effect === 'failing'))
    notes.push(
      'no test passes, and a run with no test fails, so the tests keep running under "failing"',
    )
  const amended = files.filter(({ changes }) => changes.length > 0)
  return {
    rules,
    changes: done,
    paths: [...new Set([...rules, ...amended].map(({ path }) => path))],
    flaky: files.flatMap(({ path, flaky }) => flaky.map((need) => ({ ...need, path }))),
    notes,
    ...written(rules, targetOf(first, options.file), root, draft),
  }
}

/** A file that is left to the other runner is taken to have one. */
function hasPassingTest({ files }: RunRecord): boolean {
  return files.some(
    ({ tests, omission }) =>
      omission?.by === 'fallback' ||
      tests.some(({ outcome }) => outcome?.status === 'passed' || outcome?.known !== undefined),
  )
}

/** The expectations that may have tests in several files, as far as the table and the disk show. */
function ofSeveralFiles(table: ResultTable, all: readonly Rule[]): Set<Rule> {
  const expectations = all.filter(({ effect }) => ['failing', 'flaky', 'passing'].includes(effect))
  const index = new RuleIndex(expectations)
  const uses = [...table.files].flatMap(([path, runs]) => {
    const isUnseen = ({ omission, idle }: TestRecord): boolean | undefined =>
      omission?.by === 'selection' || (idle && runs[0]?.record.view.narrowsTests)
    const rules = runs.flatMap(({ file: { isCollected, tests } }) =>
      isCollected && !tests.some(isUnseen)
        ? tests.flatMap(({ expectation }) => expectation ?? [])
        : rulesAt(index.forFile(path)),
    )
    return [...new Set(rules)]
  })
  const several = [...groupBy(uses, (rule) => rule).values()].filter(({ length }) => length > 1)
  return new Set([...several.flat(), ...mayServeOtherFiles(expectations, table)])
}

/** Adds the rules to the draft, and makes runs read their files. */
function written(
  rules: readonly Addition[],
  usual: TargetFile,
  root: string,
  draft: Draft,
): Pick<Plan, 'draft' | 'addedToConfigs' | 'advice'> {
  const addedToConfigs: { config: string; file: string }[] = []
  const advice: string[] = []
  const byFile = groupBy(rules, ({ target }) => target.file)
  const targets = [usual, ...rules.map(({ target }) => target)]
  for (const [file, target] of new Map(targets.map((each) => [each.file, each]))) {
    const own = byFile.get(file) ?? []
    const content = draft.read(file)
    // A config that names a missing file has an error, so even an empty one must be written.
    if (own.length > 0 || (target.isNamed && content.text === '')) {
      const local = own.map((rule) => ({ ...rule, path: pathFor(target, root, rule.path) }))
      draft.write(file, addRules(file, content, local, root))
    }
    if (target.isRead || draft.read(file).text === '') continue
    const done = addToConfig(target, root, draft)
    if ('advice' in done) advice.push(done.advice)
    else addedToConfigs.push({ config: done.config, file })
  }
  return { draft, addedToConfigs, advice }
}

/** What the records would have been under the plan. */
export function predicted(records: readonly RunRecord[], { rules, changes }: Plan): RunRecord[] {
  const root = records[0]?.root ?? ''
  const paths = new PathParser(root)
  const added = rules.map((rule, index): Rule => {
    const { effect, count, error, when, target } = rule
    return {
      effect,
      count,
      error,
      selector: parseSelector(selectorOf(rule), paths),
      when: when === undefined ? undefined : parseExpression(when),
      folder: target.folder,
      // A project's config is a layer after the run's.
      layer: target.folder === undefined ? 0 : 0.5,
      place: { source: relativePath(root, target.file) },
      keyPath: ['new', index],
    }
  })
  return withEdits(records, changes, added).map(replay)
}
