// The rules that would have made some runs pass, and the files with those rules in them.
import {
  ActiveRules,
  activeRulesIn,
  groupBy,
  nameRule,
  parseExpression,
  parseSelector,
  PathParser,
  RANK,
  relativePath,
  type Hit,
  type Rule,
  type RunRecord,
} from '#core/commands'
import { addRules } from '../../editing/add-rules.js'
import { Draft } from '../../editing/draft.js'
import { selectorOf } from '../../editing/spelling.js'
import { circumstancesOf, keyOf, truthOf } from '../../evidence/circumstances.js'
import { Conditions } from '../../evidence/conditions.js'
import { replay } from '../../evidence/replay.js'
import { resultsByPath, isBarren, type FileResult } from './file-results.js'
import type { Choices } from './file-rules.js'
import { rulesForPath, type NeededRule } from './path-rules.js'
import { pathFor, targetOf, wire, type Target } from './targets.js'

export type Records = readonly [RunRecord, ...RunRecord[]]

export interface Goal extends Choices {
  /** The file that the user has named, if any. */
  readonly file: string | undefined
}

/** Its `path` starts at the root, and `selector` is as it stands in its file. */
export type Addition = NeededRule & { readonly target: Target; readonly selector: string }

export interface Additions {
  readonly rules: readonly Addition[]
  readonly draft: Draft
  /** What the rules cost. */
  readonly notes: readonly string[]
  /** The configs that now name a rule file, and what the user must do where none could. */
  readonly wired: readonly { readonly config: string; readonly file: string }[]
  readonly advice: readonly string[]
}

/** The records must have applied the rules that are there, those of the files to add to included. */
export function additionsOf(records: Records, goal: Goal, base?: Draft): Additions {
  const [first] = records
  const { root } = first
  const conditions = new Conditions()
  const everywhere = records.flatMap((record) =>
    [...new Set(record.files.map(({ project }) => project))].map((project) =>
      circumstancesOf(record, project),
    ),
  )
  const known = [...new Map(everywhere.map((at) => [keyOf(at), at])).values()]
  const lists = new Map(records.map((record) => [record, activeRulesIn(record.rules, 'rules')]))
  const notes: string[] = []
  const rules = resultsByPath(records, goal.isSameCode).flatMap((results) => {
    const found = rulesForPath(results, goal, conditions, known)
    const target = targetOf(
      first,
      goal.file,
      results.map(({ file }) => file),
    )
    notes.push(...found.notes)
    return found.rules
      .map((rule) => {
        const selector = selectorOf({ ...rule, path: pathFor(target, root, rule.path) })
        return { ...rule, target, selector }
      })
      .filter((added) => {
        const { effect, selector, when } = added
        const hits = hitsOf(added, results, lists)
        const isTwin = ({ rule }: Hit): boolean =>
          rule.effect === effect && rule.selector.text === selector && rule.when?.text === when
        // One that has had no effect would have none twice.
        if (hits.some(isTwin)) return false
        const inclusion = hits.find(
          ({ rule, rank }) => rule.effect === 'include' && rank === RANK.test,
        )
        if (inclusion && effect === 'exclude')
          notes.push(
            `${selector} fails, but a rule includes it by name; remove ${nameRule(inclusion.rule)}`,
          )
        return true
      })
  })
  if (rules.some(({ effect }) => effect === 'failing') && records.some(isBarren))
    notes.push(
      'no test passes, and a run with no test fails, so the tests keep running under "failing"',
    )

  const draft = new Draft(base)
  const wired: { config: string; file: string }[] = []
  const advice: string[] = []
  const byFile = groupBy(rules, ({ target }) => target.file)
  const targets = [targetOf(first, goal.file), ...rules.map(({ target }) => target)]
  for (const [file, target] of new Map(targets.map((each) => [each.file, each]))) {
    const own = byFile.get(file) ?? []
    const content = draft.read(file)
    // A config that names a missing file has an error, so even an empty one must be written.
    if (own.length > 0 || (target.isNamed && content.text === '')) {
      const written = own.map((rule) => ({ ...rule, path: pathFor(target, root, rule.path) }))
      draft.write(file, addRules(file, content, written, root))
    }
    if (target.isRead || draft.read(file).text === '') continue
    const done = wire(target, root, draft)
    if ('advice' in done) advice.push(done.advice)
    else wired.push({ config: done.config, file })
  }
  return { rules, draft, notes, wired, advice }
}

/** The rules that are there already for what a new one names. */
function hitsOf(
  { titles }: Addition,
  results: readonly FileResult[],
  lists: ReadonlyMap<RunRecord, ActiveRules>,
): Hit[] {
  const names = titles.map((title) => (typeof title === 'string' ? title : title.text))
  return results.flatMap(({ record, file }) => lists.get(record)?.forFile(file).hits(names) ?? [])
}

/** Tells what a record would have been with these rules too. */
export function predictor(
  root: string,
  rules: readonly Addition[],
): (record: RunRecord) => RunRecord {
  const paths = new PathParser(root)
  const added = new Set(
    rules.map((rule): Rule => {
      const { effect, error, when, target } = rule
      return {
        effect,
        error,
        selector: parseSelector(selectorOf(rule), paths),
        when: when === undefined ? undefined : parseExpression(when),
        folder: target.folder,
        // A project's config is a layer after the run's.
        layer: target.folder === undefined ? 0 : 0.5,
        place: { source: relativePath(root, target.file) },
      }
    }),
  )
  return (record) => {
    const before = activeRulesIn(record.rules, 'rules')
    const holds = (rule: Rule, project: string | undefined): boolean =>
      rule.when && added.has(rule)
        ? truthOf(rule.when.root, circumstancesOf(record, project)) === true
        : before.holds(rule, project)
    return replay(record, new ActiveRules([...before.all, ...added], holds))
  }
}
