import { resolve } from 'node:path'
import type { Environment } from '../rules/condition.js'
import type { Place, ConfigErrors } from '../platform/errors.js'
import { nearest, suggestChoice } from '../platform/suggest.js'
import { parseRule, splitRuleList, type RuleContext } from '../rules/rule-lines.js'
import type { Rule } from '../rules/rule.js'
import { parseTimeout } from './amounts.js'
import { tagsAt, type Layer } from './layer.js'
import type { Reference } from './references.js'

const NAMES = [
  'TESTFILTER',
  'TESTFILTER_FILE',
  'TESTFILTER_NOT_FILE',
  'TESTFILTER_TAGS',
  'TESTFILTER_PROFILE',
  'TESTFILTER_ORDER',
  'TESTFILTER_HANG_AFTER',
  'TESTFILTER_STRICT',
  'TESTFILTER_REPORT',
  'TESTFILTER_DURATIONS',
  'TESTFILTER_SCAN',
  'TESTFILTER_FILTERS',
  'TESTFILTER_EXCLUDED',
  'TESTFILTER_FAILED',
  'TESTFILTER_CONFIG',
  'TESTFILTER_ROOT',
] as const

export type VariableName = (typeof NAMES)[number]

/** What a shell, a CI service or a build tool leaves when it has no value to put in. */
const PLACEHOLDER = /^(?:\$\{[^{}]*\}|\$\{\{[^{}]*\}\}|\$\([\w.]+\)|\$[A-Z_][A-Z\d_]*|%\w+%)$/
const YES = ['1', 'true', 'yes', 'on']
const NO = ['0', 'false', 'no', 'off']

/** Reads our environment variables. One that is empty or holds a placeholder counts as unset. */
export class Variables {
  constructor(
    private readonly env: Environment,
    private readonly problems: ConfigErrors,
  ) {}

  text(name: VariableName): string | undefined {
    const value = this.env[name]?.trim()
    return !value || PLACEHOLDER.test(value) ? undefined : value
  }

  place(name: VariableName, lineText: string | undefined = this.text(name)): Place {
    return { source: name, lineText, length: lineText?.length }
  }

  choice<T extends string>(name: VariableName, choices: readonly T[]): T | undefined {
    const value = this.text(name)
    const choice = choices.find((word) => word === value?.toLowerCase())
    if (value !== undefined && choice === undefined) {
      this.problems.add(this.place(name), `unknown value "${value}"`, suggestChoice(value, choices))
    }
    return choice
  }

  flag(name: VariableName): boolean | undefined {
    const choice = this.choice(name, [...YES, ...NO])
    return choice === undefined ? undefined : YES.includes(choice)
  }

  /** A note on each misspelled variable, which would otherwise do nothing and say nothing. */
  notes(): string[] {
    const prefix = 'TESTFILTER_'
    const known = NAMES.map((name) => name.slice(prefix.length))
    return Object.keys(this.env)
      .filter((name) => name.startsWith(prefix) && !known.includes(name.slice(prefix.length)))
      .flatMap((name) =>
        nearest(name.slice(prefix.length), known).map(
          (meant) => `${name} means nothing; did you mean ${prefix}${meant}?`,
        ),
      )
  }

  /** The layer that wins over all others. Its paths start at the working folder, or else the root. */
  layer(context: RuleContext & { readonly root: string }, given?: readonly string[]): Layer {
    const folders = [process.cwd(), context.root]
    const refer = (name: VariableName, written: string): Reference => ({
      written,
      place: this.place(name, written),
      folders,
    })
    const references = (name: VariableName): Reference[] =>
      (this.text(name)?.split(/[,\r\n]/) ?? [])
        .map((entry) => entry.trim())
        .filter((entry) => entry !== '' && !PLACEHOLDER.test(entry))
        .map((entry) => refer(name, entry))
    const variable = this.text('TESTFILTER')
    const selection = given ?? (variable === undefined ? undefined : splitRuleList(variable))
    const source = given ? 'the command line' : 'TESTFILTER'
    const files = references('TESTFILTER_FILE')
    const order = this.text('TESTFILTER_ORDER')
    const oneOrder = order === undefined ? undefined : refer('TESTFILTER_ORDER', order)
    const [tags, hangAfter] = [this.text('TESTFILTER_TAGS'), this.text('TESTFILTER_HANG_AFTER')]
    return {
      rank: context.layer,
      only:
        selection === undefined && files.length === 0
          ? undefined
          : { rules: this.rules(selection ?? [], source, context), files },
      neverFiles: references('TESTFILTER_NOT_FILE'),
      filters: references('TESTFILTER_FILTERS').map(withQueryOptions),
      tags: tags ? tagsAt(this.place('TESTFILTER_TAGS'), tags, this.problems) : undefined,
      order: oneOrder && { files: oneOrder, tests: oneOrder },
      hangAfter: hangAfter
        ? this.problems.attempt(this.place('TESTFILTER_HANG_AFTER'), hangAfter, parseTimeout)
        : undefined,
      strict: this.flag('TESTFILTER_STRICT'),
      scan: this.flag('TESTFILTER_SCAN'),
      durations: this.path('TESTFILTER_DURATIONS'),
      report: this.path('TESTFILTER_REPORT'),
    }
  }

  private rules(entries: readonly string[], source: string, { paths, layer }: RuleContext): Rule[] {
    return entries.flatMap((entry) => {
      const place = { source, lineText: entry, length: entry.length }
      const rule = this.problems.attempt(place, entry, () => parseRule(entry, paths))
      return rule ? { ...rule, layer, place } : []
    })
  }

  path(name: VariableName): string | undefined {
    const written = this.text(name)
    return written && resolve(written.replaceAll('\\', '/'))
  }
}

/** `./flavor.js?flavor=free` */
function withQueryOptions(reference: Reference): Reference {
  const [written, ...query] = String(reference.written).split('?')
  return {
    ...reference,
    written,
    options: Object.fromEntries(new URLSearchParams(query.join('?'))),
  }
}
