// A rule as JSON output shows it, and the way back.
import { join, resolve } from 'node:path'
import type { Selector } from '../model/selectors/parse.js'
import { PathParser } from '../model/selectors/path-pattern.js'
import { relativePath } from '../platform/paths.js'
import { parseExpression } from '../rules/expressions/parse.js'
import { parseRule } from '../rules/rule-lines.js'
import { ruleText, type Effect, type Rule } from '../rules/rule.js'
import type { RuleRecord, RunRecord } from '../run/record.js'
import type { Portable } from './portable.js'

export interface ReportedRule {
  readonly text: string
  readonly effect: Effect
  /** From the root; or the variable, if the rule came from one. */
  readonly file: string
  readonly line?: number
  readonly reason?: string
  readonly issue?: string
  readonly owner?: string
  readonly expires?: string
}

/** All of a rule, and what became of it in a run. */
export interface ListedRule
  extends
    ReportedRule,
    Omit<RuleRecord, 'rule'>,
    Pick<Rule, 'layer' | 'keyPath' | 'error' | 'count' | 'timeout' | 'times' | 'group' | 'folder'> {
  readonly when?: string
  /** From the root: the file that holds the rule, where `file` is not that. `null` if none does. */
  readonly heldIn?: string | null
  readonly readAs?: string
  /** What the selector meant, where that cannot be told from its text alone, as with `<rootDir>`. */
  readonly meaning?: Omit<Selector, 'text'>
}

export function reportedRule(rule: Rule): ReportedRule {
  const { effect, place, reason, issue, owner, expires } = rule
  return {
    text: ruleText(rule),
    effect,
    file: place.source,
    line: place.line,
    reason,
    issue,
    owner,
    expires,
  }
}

export function portableRule(rule: Rule, portable: Portable): Rule {
  const { selector, place } = rule
  return {
    ...rule,
    selector: { ...selector, text: portable(selector.text) },
    place: { ...place, source: portable(place.source) },
  }
}

export function listedRules(
  rules: readonly RuleRecord[],
  root: string,
  portable: Portable,
): ListedRule[] {
  const selectorOf = selectorReader(root)
  return rules.map(({ rule, ...fate }) => {
    const { selector, place, layer, keyPath, error, count, timeout, times, group, folder } = rule
    const shown = reportedRule(portableRule(rule, portable))
    const meaning = meaningOf(selector)
    const isPlain =
      JSON.stringify(meaning) === JSON.stringify(meaningOf(selectorOf({ ...shown, folder })))
    const heldIn = place.file === undefined ? null : relativePath(root, place.file)
    return {
      ...shown,
      when: rule.when?.text,
      ...fate,
      error,
      count,
      timeout,
      times,
      group,
      layer,
      keyPath,
      folder,
      heldIn: heldIn === shown.file ? undefined : heldIn,
      readAs: place.readAs,
      meaning: isPlain ? undefined : meaning,
    }
  })
}

/** Rebuilds the rules of reports. Throws for a `when` that is no expression. */
export function ruleReader(root: string): (listed: ReportedRule & Partial<ListedRule>) => Rule {
  const selectorOf = selectorReader(root)
  return (listed) => {
    const { effect, file, heldIn = file, line, readAs, when, layer = 0, keyPath, folder } = listed
    const { reason, issue, owner, expires, error, count, timeout, times, group } = listed
    return {
      effect,
      selector: { ...selectorOf(listed), ...listed.meaning },
      layer,
      place: {
        source: file,
        file: heldIn === null ? undefined : resolve(root, heldIn),
        line,
        readAs,
      },
      keyPath,
      when: when === undefined ? undefined : parseExpression(when),
      reason,
      issue,
      owner,
      expires,
      error,
      count,
      timeout,
      times,
      group,
      folder,
    }
  }
}

/** Rebuilds `settings.tags`. */
export function tagsOf(text: string | undefined): RunRecord['settings']['tags'] {
  return text === undefined ? undefined : parseExpression(text)
}

function meaningOf({ paths, titles, position }: Selector): Omit<Selector, 'text'> {
  return { paths, titles, position }
}

/** Reads selectors without the file system. One that cannot be read in that way matches nothing. */
function selectorReader(
  root: string,
): (rule: Pick<ListedRule, 'text' | 'effect' | 'folder'>) => Selector {
  const parsers = new Map<string, PathParser>()
  return ({ text: whole, effect, folder = '' }) => {
    const mark = { include: '', exclude: '!' }[effect as string] ?? `${effect}: `
    const text = whole.slice(mark.length)
    const paths = parsers.get(folder) ?? new PathParser(root, { start: join(root, folder) })
    parsers.set(folder, paths)
    try {
      return parseRule(`!${text}`, paths).selector
    } catch {
      return { text, paths: [], titles: [] }
    }
  }
}
