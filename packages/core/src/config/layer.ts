import { resolve } from 'node:path'
import { BUILT_IN_TERMS, parseCondition, type RunnerName } from '../rules/condition.js'
import type { ConfigErrors, Place } from '../platform/errors.js'
import { suggestChoice } from '../platform/suggest.js'
import type { Expression } from '../rules/expressions/parse.js'
import type { KeyPath, Rule } from '../rules/rule.js'
import { parseTagExpression } from '../rules/tags/tag-expression.js'
import { parseTimeout } from './amounts.js'
import type { LayerConfig } from './definition.js'
import type { Document } from './formats/document.js'
import { isOrdering } from '../model/ordering.js'
import type { Reference } from './references.js'
import { packageOrPath } from './resolve-module.js'
import { rulesOfEntries, type EntryContext } from './rule-entries.js'

export interface PlacedExpression {
  readonly expression: Expression
  readonly place: Place
}

export interface Requirement extends PlacedExpression {
  /** The tag, as an expression of one term. */
  readonly tag: Expression
  /** The folder of the project's own config that it came from. */
  readonly folder?: string
}

/** The keys of which the last layer's value is the run's. */
export interface RunKeys {
  readonly tags?: PlacedExpression
  /** In milliseconds. */
  readonly hangAfter?: number
  readonly strict?: boolean
  readonly scan?: boolean
  /** The absolute path of the file of durations. It is read only by a run that is a shard. */
  readonly durations?: string
  readonly report?: string
  /** Resolved by the adapter that has a use for it. */
  readonly sequencer?: Reference
}

/** One layer of configuration. Lists add up across layers; of other keys, the later one wins. */
export interface Layer extends RunKeys {
  readonly rank: number
  /** The folder of the project's own config that it came from. */
  readonly folder?: string
  readonly rules?: readonly Rule[]
  readonly ruleFiles?: readonly Reference[]
  readonly never?: readonly Rule[]
  readonly neverFiles?: readonly Reference[]
  readonly assignTags?: readonly (readonly [Rule, string])[]
  readonly requires?: readonly Requirement[]
  readonly conditions?: readonly (readonly [string, Reference])[]
  readonly filters?: readonly Reference[]
  readonly only?: { readonly rules: readonly Rule[]; readonly files: readonly Reference[] }
  readonly order?: { readonly files?: Reference; readonly tests?: Reference }
  readonly matrix?: readonly string[]
  readonly fallback?: RunnerName | 'none'
  readonly trust?: readonly string[]
}

const FALLBACKS = ['jest', 'vitest', 'none'] as const
const TAG_NAME = /^@?[^\s()&|!<>=",*]+(?:=[^\s()&|!<>=",*]+)?$/
const RESERVED_TERM = /^(?:node|project|profile|not|and|or|env\..*)$/

/**
 * Parses the texts of the validated config that stands at `at` in a document. Paths start at `root`,
 * and those of its own files at `home`.
 */
export function layerOf(
  config: LayerConfig,
  at: KeyPath,
  document: Document,
  context: EntryContext,
  root: string,
  home: string = root,
): Layer {
  const { problems, names, folder } = context
  const placeOf = (...keys: KeyPath): Place => document.placeOf([...at, ...keys])
  const refer = (written: unknown, keys: KeyPath, options?: object): Reference | undefined =>
    written === undefined
      ? undefined
      : { written, place: placeOf(...keys), folders: [...new Set([home, root])], options }
  const rules = (entries: LayerConfig['rules' | 'only'], ...keys: string[]): Rule[] =>
    rulesOfEntries(entries ?? [], [...at, ...keys], document, context)
  const refuse = (place: Place, message: string, fix?: string): [] => {
    problems.add(place, message, fix)
    return []
  }
  const refuseKey = (keys: string[], message: string, fix: string): [] =>
    refuse(document.placeOf([...at, ...keys], 'key'), message, fix)
  const refuseTag = (key: string, tag: string): [] =>
    refuseKey([key, tag], `"${tag}" cannot be a tag`, 'write one word, or name=value')
  const pathOf = (written: string | undefined): string | undefined =>
    written?.trim() ? resolve(home, written.trim().replaceAll('\\', '/')) : undefined
  const { order, scan, hangAfter } = config
  const isOneOrder = typeof order === 'string' || isOrdering(order)
  const oneOrder = isOneOrder ? refer(order, ['order']) : undefined
  const fallback = FALLBACKS.find((name) => name === config.fallback)
  if (config.fallback !== undefined && !fallback) {
    const fix = suggestChoice(config.fallback, FALLBACKS)
    refuse(placeOf('fallback'), `unknown runner "${config.fallback}"`, fix)
  }

  return {
    rank: context.layer,
    folder,
    rules: rules(config.rules, 'rules'),
    ruleFiles: eachOf(config.ruleFiles, 'ruleFiles').flatMap((entry) => refer(...entry) ?? []),
    never: rules(config.never, 'never'),
    only: config.only === undefined ? undefined : { rules: rules(config.only, 'only'), files: [] },
    tags: config.tags?.trim() ? tagsAt(placeOf('tags'), config.tags, problems) : undefined,
    assignTags: Object.entries(config.assignTags ?? {}).flatMap(([tag, selectors]) => {
      if (!TAG_NAME.test(tag)) return refuseTag('assignTags', tag)
      return rules(selectors, 'assignTags', tag).map((rule) => {
        if (rule.effect === 'exclude')
          refuse(rule.place, '"assignTags" takes selectors, not rules', 'remove the !')
        return [rule, tag.replace(/^@/, '').normalize()] as const
      })
    }),
    requires: Object.entries(config.requires ?? {}).flatMap(([name, written]) => {
      const place = placeOf('requires', name)
      const expression = problems.attempt(place, written, () => parseCondition(written, names))
      if (!TAG_NAME.test(name.replaceAll('*', '_'))) return refuseTag('requires', name)
      const tag = problems.attempt(place, name, parseTagExpression)
      return expression && tag ? { expression, place, tag, folder } : []
    }),
    conditions: Object.entries(config.conditions ?? {}).flatMap(([name, probe]) => {
      const keys = ['conditions', name]
      if (BUILT_IN_TERMS.includes(name) || RESERVED_TERM.test(name))
        return refuseKey(keys, `"${name}" is a built-in term`, 'choose another name')
      const reference = refer(probe, keys)
      return reference ? [[name.normalize(), reference] as const] : []
    }),
    filters: eachOf(config.filters, 'filters').flatMap(([entry, keys]) => {
      if (typeof entry === 'string' || 'shouldRun' in entry) return refer(entry, keys) ?? []
      return refer(entry.use, [...keys, 'use'], entry.options) ?? []
    }),
    order: isOneOrder
      ? { files: oneOrder, tests: oneOrder }
      : order && {
          files: refer(order.files, ['order', 'files']),
          tests: refer(order.tests, ['order', 'tests']),
        },
    matrix: eachOf(config.matrix, 'matrix').flatMap(([name, keys]) => {
      if (/^[A-Za-z_]\w*$/.test(name)) return name
      return refuse(placeOf(...keys), 'expected the name of a variable', 'as in [TZ, DB]')
    }),
    fallback,
    hangAfter:
      hangAfter === undefined
        ? undefined
        : problems.attempt(placeOf('hangAfter'), String(hangAfter), parseTimeout),
    strict: config.strict,
    scan: typeof scan === 'object' || scan,
    trust: eachOf(typeof scan === 'object' ? scan.trust : [], 'scan', 'trust').flatMap(
      ([written, keys]) =>
        written.trim() === ''
          ? refuse(placeOf(...keys), 'expected a package or a path')
          : packageOrPath(written, root),
    ),
    durations: pathOf(config.durations),
    report: pathOf(config.report),
    sequencer: refer(config.sequencer, ['sequencer']),
  }
}

/** Parses the tag expression that was written at `place`. */
export function tagsAt(place: Place, written: string, problems: ConfigErrors): Layer['tags'] {
  const expression = problems.attempt(place, written, parseTagExpression)
  return expression && { expression, place }
}

/** Each entry of a list, or a lone text in its place, with its key path. */
function eachOf<T>(entries: string | readonly T[] = [], ...at: KeyPath): [string | T, KeyPath][] {
  if (typeof entries === 'string') return [[entries, at]]
  return entries.flatMap((entry, index): [T, KeyPath][] => [[entry, at.concat(index)]])
}
