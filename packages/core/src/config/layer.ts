import { resolve } from 'node:path'
import { BUILT_IN_TERMS, parseCondition, type RunnerName } from '../rules/condition.js'
import type { Place } from '../platform/errors.js'
import { suggestChoice } from '../platform/suggest.js'
import type { Expression } from '../rules/expressions/parse.js'
import type { KeyPath, Rule } from '../rules/rule.js'
import { parseTagExpression } from '../rules/tags/tag-expression.js'
import { parseTimeout } from './amounts.js'
import type { LayerConfig } from './definition.js'
import type { Document } from './formats/document.js'
import { isOrdering } from '../model/ordering.js'
import { packageOrPath } from './resolve-module.js'
import { eachOf, rulesOfEntries, type EntryContext } from './rule-entries.js'

/** A file or module as it was written, or the code itself. Nothing is read until a layer is used. */
export interface Reference {
  readonly written: unknown
  readonly place: Place
  /** Where a relative path is looked for, in turn. */
  readonly folders: readonly string[]
  readonly options?: object
}

export interface PlacedExpression {
  readonly expression: Expression
  readonly place: Place
}

export interface Requirement extends PlacedExpression {
  /** The tag, as an expression of one term. */
  readonly tag: Expression
  /** As on a rule. */
  readonly folder?: string
}

/** One layer of configuration. Lists add up across layers; of other keys, the later one wins. */
export interface Layer {
  readonly rank: number
  /** As on a rule. */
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
  readonly tags?: PlacedExpression
  readonly order?: { readonly files?: Reference; readonly tests?: Reference }
  readonly matrix?: readonly string[]
  readonly fallback?: RunnerName | 'none'
  readonly hangAfter?: number
  readonly strict?: boolean
  readonly scan?: boolean
  readonly trust?: readonly string[]
  readonly durations?: string
  readonly report?: string
  readonly sequencer?: Reference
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
  const refer = (written: unknown, keyPath: KeyPath, options?: object): Reference | undefined =>
    written === undefined
      ? undefined
      : { written, place: document.placeOf(keyPath), folders: [...new Set([home, root])], options }
  const rules = (entries: LayerConfig['rules' | 'only'], ...keys: string[]): Rule[] =>
    rulesOfEntries(entries ?? [], [...at, ...keys], document, context)
  const parse = (
    written: string,
    parser: (text: string) => Expression,
    ...keys: string[]
  ): PlacedExpression | undefined => {
    const place = document.placeOf([...at, ...keys])
    const expression = problems.attempt(place, written, () => parser(written))
    return expression && { expression, place }
  }
  const refuseKey = (keys: string[], message: string, fix: string): [] => {
    problems.add(document.placeOf([...at, ...keys], 'key'), message, fix)
    return []
  }
  const refuseTag = (key: string, tag: string): [] =>
    refuseKey([key, tag], `"${tag}" cannot be a tag`, 'write one word, or name=value')
  const pathOf = (written: string | undefined): string | undefined =>
    written?.trim() ? resolve(home, written.trim().replaceAll('\\', '/')) : undefined
  const { order, scan } = config
  const hangAfter = String(config.hangAfter)
  const isOneOrder = typeof order === 'string' || isOrdering(order)
  const oneOrder = isOneOrder ? refer(order, [...at, 'order']) : undefined
  const fallback = FALLBACKS.find((name) => name === config.fallback)
  if (config.fallback !== undefined && !fallback) {
    const fix = suggestChoice(config.fallback, FALLBACKS)
    problems.add(document.placeOf([...at, 'fallback']), `unknown runner "${config.fallback}"`, fix)
  }

  return {
    rank: context.layer,
    folder,
    rules: rules(config.rules, 'rules'),
    ruleFiles: eachOf(config.ruleFiles ?? [], [...at, 'ruleFiles']).flatMap(
      (entry) => refer(...entry) ?? [],
    ),
    never: rules(config.never, 'never'),
    only: config.only === undefined ? undefined : { rules: rules(config.only, 'only'), files: [] },
    tags: config.tags?.trim() ? parse(config.tags, parseTagExpression, 'tags') : undefined,
    assignTags: Object.entries(config.assignTags ?? {}).flatMap(([tag, selectors]) => {
      if (!TAG_NAME.test(tag)) return refuseTag('assignTags', tag)
      return rules(selectors, 'assignTags', tag).map((rule) => {
        if (rule.effect === 'exclude')
          problems.add(rule.place, '"assignTags" takes selectors, not rules', 'remove the !')
        return [rule, tag.replace(/^@/, '').normalize()] as const
      })
    }),
    requires: Object.entries(config.requires ?? {}).flatMap(([name, written]) => {
      const condition = parse(written, (text) => parseCondition(text, names), 'requires', name)
      if (!TAG_NAME.test(name.replaceAll('*', '_'))) return refuseTag('requires', name)
      const tag = parse(name, parseTagExpression, 'requires', name)
      return condition && tag ? { ...condition, tag: tag.expression, folder } : []
    }),
    conditions: Object.entries(config.conditions ?? {}).flatMap(([name, probe]) => {
      if (BUILT_IN_TERMS.includes(name) || RESERVED_TERM.test(name)) {
        return refuseKey(
          ['conditions', name],
          `"${name}" is a built-in term`,
          'choose another name',
        )
      }
      const reference = refer(probe, [...at, 'conditions', name])
      return reference ? [[name.normalize(), reference] as const] : []
    }),
    filters: eachOf(config.filters ?? [], [...at, 'filters']).flatMap(([entry, keyPath]) => {
      if (typeof entry === 'string' || 'shouldRun' in entry) return refer(entry, keyPath) ?? []
      return refer(entry.use, [...keyPath, 'use'], entry.options) ?? []
    }),
    order: isOneOrder
      ? { files: oneOrder, tests: oneOrder }
      : order && {
          files: refer(order.files, [...at, 'order', 'files']),
          tests: refer(order.tests, [...at, 'order', 'tests']),
        },
    matrix: eachOf(config.matrix ?? [], [...at, 'matrix']).flatMap(([name, keyPath]) => {
      if (/^[A-Za-z_]\w*$/.test(name)) return name
      problems.add(document.placeOf(keyPath), 'expected the name of a variable', 'as in [TZ, DB]')
      return []
    }),
    fallback,
    hangAfter:
      config.hangAfter === undefined
        ? undefined
        : problems.attempt(document.placeOf([...at, 'hangAfter']), hangAfter, () =>
            parseTimeout(hangAfter),
          ),
    strict: config.strict,
    scan: typeof scan === 'object' || scan,
    trust: eachOf((typeof scan === 'object' && scan.trust) || [], [...at, 'scan', 'trust']).flatMap(
      ([written, keyPath]) => {
        if (written.trim() !== '') return packageOrPath(written, root)
        problems.add(document.placeOf(keyPath), 'expected a package or a path')
        return []
      },
    ),
    durations: pathOf(config.durations),
    report: pathOf(config.report),
    sequencer: refer(config.sequencer, [...at, 'sequencer']),
  }
}
