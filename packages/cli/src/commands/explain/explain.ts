import { isAbsolute } from 'node:path'
import {
  LAYER,
  nearMisses,
  parseRule,
  PathParser,
  Problems,
  RuleIndex,
  verdictOn,
  type Conclusion,
  type Description,
  type Entry,
  type FileAccount,
  type FileRules,
  type Filter,
  type Job,
  type Omission,
  type Policy,
  type Rule,
  type Verdict,
} from '#core/commands'
import { inListedOrder } from '../list/listing.js'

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
  /** The `failing` or `flaky` rule that applies. */
  readonly expectation?: Rule
  /** Matching rules whose `when` is false, or whose profile is not chosen. */
  readonly inactive: readonly { readonly rule: Rule; readonly why: string }[]
}

export interface Explained {
  readonly explanations: readonly Explanation[]
  /** Questions about what may have been meant, if the selector matches nothing for certain. */
  readonly nearMisses: readonly string[]
}

/** The run that `explain` needs. It loads only the files that the selector can reach. */
export function explainJob(selector: string): Job {
  // The scan would answer for whole files, where the question is about tests.
  const job = { collectOnly: true, env: { TESTFILTER_SCAN: '0' } }
  // Only the run knows the root, which an absolute path is read against.
  if (isAbsolute(selector.replace(/^[\s!"]+/, ''))) return job
  const index = new RuleIndex([ruleOf(selector, process.cwd())])
  const focus: Filter = {
    describe: () => selector,
    shouldRun: () => true,
    mayContain: ({ path }) => index.forFile(path).groups.length > 0,
  }
  return { ...job, filters: [focus] }
}

export function explain({ policy, files }: Conclusion, selector: string): Explained {
  const { settings } = policy
  const asked = ruleOf(selector, settings.root)
  const wanted = new RuleIndex([asked])
  const everyRule = new RuleIndex([...settings.rules, ...settings.dormant])
  const explanations = inListedOrder(files, policy).flatMap((file) => {
    const question = wanted.forFile(file.description.path)
    if (question.groups.length === 0) return []
    const explainer = new FileExplainer(file, policy, everyRule.forFile(file.description.path))
    if (!file.tree) return explainer.ofFile()
    const entries = new Map(file.entries?.map((entry) => [entry.description, entry]))
    return leavesOf(file.tree, []).flatMap(([leaf, suites]) => {
      const entry = entries.get(leaf)
      const mayHideIt =
        leaf.kind === 'error' && question.inclusionsWithin(leaf.titles.slice(0, -1)).length > 0
      const isAsked = mayHideIt || question.hits(leaf.titles).length > 0
      return entry && isAsked ? explainer.ofLeaf(entry, suites) : []
    })
  })

  const isFound = explanations.some(
    ({ description: { path, titles } }) => wanted.forFile(path).hits(titles).length > 0,
  )
  if (isFound) return { explanations, nearMisses: [] }
  // What is left out is worth suggesting here, unlike in a run.
  const unjudged = files.map((file) => ({
    ...file,
    omission: undefined,
    entries: file.entries?.map((entry) => ({ ...entry, omission: undefined })),
  }))
  const asSelection = { ...policy, settings: { ...settings, selection: [asked], tags: undefined } }
  return { explanations, nearMisses: nearMisses(asSelection, unjudged) }
}

/** A `!` is ignored, so that a line of a rule file can be pasted as it is. */
function ruleOf(text: string, root: string): Rule {
  const problems = new Problems()
  const place = { source: 'the command line', lineText: text }
  const entry = problems.attempt(place, text, () => parseRule(text, new PathParser(root)))
  problems.throwIfAny()
  return { ...(entry as Pick<Rule, 'selector'>), effect: 'include', layer: LAYER.local, place }
}

function leavesOf(suite: Description, around: Description[]): [Description, Description[]][] {
  return suite.children.flatMap((child): [Description, Description[]][] =>
    child.kind === 'suite' ? leavesOf(child, [...around, child]) : [[child, around]],
  )
}

class FileExplainer {
  private readonly active: FileRules

  constructor(
    private readonly file: FileAccount,
    private readonly policy: Policy,
    private readonly every: FileRules,
  ) {
    this.active = policy.rules.forFile(file.description)
  }

  ofFile(): Explanation {
    const { description, gates, omission } = this.file
    return {
      description,
      verdict: omission ? 'left-out' : 'idle',
      omissions: gates.flatMap(({ ruledOut }) => ruledOut ?? []),
      ...this.rulesOn([], this.active.verdictWithin([])),
    }
  }

  ofLeaf(entry: Entry, suites: readonly Description[]): Explanation {
    const { description, omission, idle, expectation, moot } = entry
    const { titles, kind } = description
    const verdict = moot
      ? this.active.verdictWithin(titles.slice(0, -1))
      : verdictOn(description, this.active)
    const omissions =
      kind === 'test' && omission
        ? this.file.gates.flatMap((gate) => gate.omits?.(description, suites) ?? [])
        : [omission ?? []].flat()
    const selection = this.policy.selection.forFile(this.file.description).hits(titles)
    const isSelected = omissions.every(({ by }) => by !== 'selection')
    return {
      description,
      verdict: omission ? 'left-out' : idle ? 'idle' : 'runs',
      omissions,
      selectedBy: selection.find(({ rule }) => isSelected && rule.effect === 'include')?.rule,
      expectation,
      ...this.rulesOn(titles, verdict, expectation),
    }
  }

  private rulesOn(
    titles: readonly string[],
    { runs, rule: decider }: Verdict,
    expectation?: Rule,
  ): Pick<Explanation, 'rule' | 'beaten' | 'others' | 'inactive'> {
    const rulesOf = (rules: FileRules): Set<Rule> =>
      new Set(rules.hits(titles).map(({ rule }) => rule))
    const active = rulesOf(this.active)
    const rule = runs === 'undecided' ? undefined : decider
    const loser = rule && (rule.effect === 'exclude' ? 'include' : 'exclude')
    const rest = [...active].filter((other) => other !== rule && other !== expectation)
    const whyInactive = (other: Rule): string =>
      this.policy.settings.dormant.includes(other)
        ? `its profile, ${other.keyPath?.[1]}, is not chosen`
        : `its condition, ${other.when?.text}, does not hold`
    return {
      rule,
      beaten: rest.filter(({ effect }) => effect === loser),
      others: rest.filter(({ effect }) => effect !== loser),
      inactive: [...rulesOf(this.every)]
        .filter((other) => !active.has(other))
        .map((other) => ({ rule: other, why: whyInactive(other) })),
    }
  }
}
