// Finds, for each test that a selector names, the rules that match it and the one that decides.
import type { Doubt } from '#core'
import {
  activeRulesIn,
  describe,
  givesTurns,
  governs,
  hitsOn,
  inStableOrder,
  RuleIndex,
  rulesIn,
  suggestionsFor,
  verdictOn,
  type Description,
  type FileRecord,
  type FileRules,
  type Omission,
  type Rule,
  type RunRecord,
  type TestRecord,
} from '#core/commands'

/** Why a test, an initialization error, or a file that was not loaded, runs or does not. */
export interface Explanation {
  readonly description: Description
  /** `idle` is the runner's own doing: `.skip`, `.todo`, another's `.only`, `-t` or `--shard`. */
  readonly verdict: 'runs' | 'left-out' | 'idle'
  /** All that leaves it out. A run reports the first. */
  readonly omissions: readonly Omission[]
  /** The inclusion or exclusion that decides among the rules, if any exclusion matches. */
  readonly rule?: Rule
  /** The matching rules of the opposite effect. */
  readonly beaten: readonly Rule[]
  /** The other matching rules, which decide nothing. */
  readonly others: readonly Rule[]
  /** The entry of the selection that asks for it. */
  readonly selectedBy?: Rule
  /** The `failing`, `flaky` or `passing` rule that applies. */
  readonly expectation?: Rule
  /** The `slow` and `retry` rules that apply. */
  readonly slow?: Rule
  readonly retry?: Rule
  /** The `serial` and `alone` rules of its file. */
  readonly turns: readonly Rule[]
  /** On a file or its tests: why the scan would load it whatever is asked for. */
  readonly doubt?: Doubt
  /** Matching rules whose `when` is false, or whose profile is not chosen. */
  readonly inactive: readonly { readonly rule: Rule; readonly why: string }[]
}

export interface Explained {
  readonly explanations: readonly Explanation[]
  /** Questions about what may have been meant, if the selector matches nothing for certain. */
  readonly nearMisses: readonly string[]
}

/** Explains what the run's `focus` names. */
export function explain(record: RunRecord): Explained {
  const { rules, files } = record
  const focus = activeRulesIn(rules, 'focus')
  const active = activeRulesIn(rules, 'rules')
  const selection = activeRulesIn(rules, 'selection')
  const every = new RuleIndex(rulesIn(rules, 'rules'))
  const dormant = new Set(rules.flatMap(({ rule, state }) => (state === 'dormant' ? rule : [])))
  let isFound = false
  const explanations = inStableOrder(record).flatMap((file) => {
    const question = focus.forFile(file)
    if (question.groups.length === 0) return []
    const views = {
      active: active.forFile(file),
      every: every.forFile(file.path),
      selection: selection.forFile(file),
      dormant,
    }
    if (!file.isCollected) {
      isFound ||= question.wholeHits.length > 0
      return explainNode(file, undefined, views)
    }
    return file.tests.flatMap((test) => {
      const isNamed = hitsOn(test, question).length > 0
      isFound ||= isNamed
      const mayHideIt =
        test.cause !== undefined && question.inclusionsWithin(test.titles.slice(0, -1)).length > 0
      return isNamed || mayHideIt ? explainNode(file, test, views) : []
    })
  })
  return { explanations, nearMisses: isFound ? [] : suggestionsFor(focus.all, undefined, files) }
}

interface Views extends Readonly<Record<'active' | 'every' | 'selection', FileRules>> {
  readonly dormant: ReadonlySet<Rule>
}

function explainNode(file: FileRecord, test: TestRecord | undefined, views: Views): Explanation {
  const { active, every, selection, dormant } = views
  const { omission, otherOmissions = [] } = test ?? file
  const { expectation, slow, retry } = test ?? {}
  const omissions = omission ? [omission, ...otherOmissions] : []
  const rulesOf = (rules: FileRules): Rule[] => [
    ...new Set(hitsOn(test ?? { titles: [] }, rules).map(({ rule }) => rule)),
  ]
  const { runs, rule: decider } =
    test && !test.moot
      ? verdictOn(test, active)
      : active.verdictWithin(test?.titles.slice(0, -1) ?? [])
  const rule = runs === 'undecided' ? undefined : decider
  const loser = rule && (rule.effect === 'exclude' ? 'include' : 'exclude')
  const matching = rulesOf(active)
  const turns = matching.filter(givesTurns)
  const told = [rule, expectation, slow, retry, ...turns]
  const rest = matching.filter((other) => !told.some((each) => isSame(each, other)))
  const whyInactive = (other: Rule): string => {
    if (dormant.has(other)) return `its profile, ${other.keyPath?.[1]}, is not chosen`
    return governs(other.folder, file.projectRoot)
      ? `its condition, ${other.when?.text}, does not hold`
      : `its config is for the projects in ${other.folder}`
  }
  const isSelected = test && omissions.every(({ by }) => by !== 'selection')
  return {
    description: describe(file, test),
    verdict: omission ? 'left-out' : !test || test.idle ? 'idle' : 'runs',
    omissions,
    rule,
    beaten: rest.filter(({ effect }) => effect === loser),
    others: rest.filter(({ effect }) => effect !== loser),
    selectedBy: rulesOf(selection).find(({ effect }) => isSelected && effect === 'include'),
    expectation,
    slow,
    retry,
    turns,
    doubt: file.doubt,
    inactive: rulesOf(every)
      .filter((other) => !matching.includes(other))
      .map((other) => ({ rule: other, why: whyInactive(other) })),
  }
}

/** By value, since a record that has travelled as JSON holds copies. */
export function isSame(a: Rule | undefined, b: Rule | undefined): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b)
}
