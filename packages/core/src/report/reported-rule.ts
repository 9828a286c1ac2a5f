// A rule as JSON output shows it, and the way back.
import { join, resolve } from 'node:path'
import type { Selector } from '../model/selectors/parse.js'
import { PathParser } from '../model/selectors/path-pattern.js'
import { cached } from '../platform/collections.js'
import type { Portable } from '../platform/machine-paths.js'
import { relativePath } from '../platform/paths.js'
import { parseExpression } from '../rules/expressions/parse.js'
import { parseRule } from '../rules/rule-lines.js'
import { ruleText, type Rule } from '../rules/rule.js'
import type { RuleRecord } from '../run/record.js'

export interface ReportedRule extends Pick<
  Rule,
  'effect' | 'reason' | 'issue' | 'owner' | 'expires'
> {
  readonly text: string
  /** From the root; or the variable, if the rule came from one. */
  readonly file: string
  readonly line?: number
}

/** All of a rule, and what became of it in a run. */
export interface ListedRule extends StoredRule, Omit<RuleRecord, 'rule'> {}

interface StoredRule extends ReportedRule, Omit<Rule, 'selector' | 'place' | 'when'> {
  readonly when?: string
  /** From the root: the file that holds the rule, where `file` is not that. `null` if none does. */
  readonly heldIn?: string | null
  readonly readAs?: string
  /** What the selector meant, where that cannot be told from its text alone, as with `<rootDir>`. */
  readonly meaning?: Omit<Selector, 'text'>
}

export function reportedRule(rule: Rule): ReportedRule {
  const { effect, place, reason, issue, owner, expires } = rule
  const { source: file, line } = place
  return { text: ruleText(rule), effect, file, line, reason, issue, owner, expires }
}

/** As `reportedRule`, without this machine's paths. */
export function portableRule(rule: Rule, portable: Portable): ReportedRule {
  const { selector, place } = rule
  return reportedRule({
    ...rule,
    selector: { ...selector, text: portable(selector.text) },
    place: { ...place, source: portable(place.source) },
  })
}

/** The rules of a run in full, so that `ruleReader` can read them back. */
export function listedRules(
  rules: readonly RuleRecord[],
  root: string,
  portable: Portable,
): ListedRule[] {
  const selectorOf = selectorReader(root)
  return rules.map(({ rule, ...fate }) => {
    const { selector, place, when, ...plainFields } = rule
    const shown = portableRule(rule, portable)
    const meaning = meaningOf(selector)
    const reread = meaningOf(selectorOf(shown.text, rule))
    const heldIn = place.file === undefined ? null : relativePath(root, place.file)
    return {
      ...shown,
      when: when?.text,
      ...fate,
      ...plainFields,
      heldIn: heldIn === shown.file ? undefined : heldIn,
      readAs: place.readAs,
      meaning: JSON.stringify(meaning) === JSON.stringify(reread) ? undefined : meaning,
    }
  })
}

/** Rebuilds a rule from a report. Throws for a `when` that is no expression. */
export type RuleReader = (stored: ReportedRule & Partial<StoredRule>) => Rule

/** Rebuilds the rules of reports. One rule in several reports is one object. */
export function ruleReader(root: string): RuleReader {
  const selectorOf = selectorReader(root)
  const read: RuleReader = (stored) => {
    const { text, file, heldIn = file, line, readAs, when, meaning, ...plainFields } = stored
    const absolute = heldIn === null ? undefined : resolve(root, heldIn)
    return {
      layer: 0,
      ...plainFields,
      selector: { ...selectorOf(text, plainFields), ...meaning },
      place: { source: file, file: absolute, line, readAs },
      when: when === undefined ? undefined : parseExpression(when),
    }
  }
  const rules = new Map<string, Rule>()
  return (stored) => cached(rules, JSON.stringify(stored), () => read(stored))
}

function meaningOf({ paths, titles, position }: Selector): Omit<Selector, 'text'> {
  return { paths, titles, position }
}

/** Reads selectors without the file system. One that cannot be read in that way matches nothing. */
function selectorReader(
  root: string,
): (written: string, rule: Pick<Rule, 'effect' | 'folder'>) => Selector {
  const parsers = new Map<string, PathParser>()
  return (written, { effect, folder = '' }) => {
    const mark = { include: '', exclude: '!' }[effect as string] ?? `${effect}: `
    const text = written.slice(mark.length)
    const paths = cached(parsers, folder, () => new PathParser(root, { start: join(root, folder) }))
    try {
      return parseRule(`!${text}`, paths).selector
    } catch {
      return { text, paths: [], titles: [] }
    }
  }
}
