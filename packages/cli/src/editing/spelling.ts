// How a command writes a rule: always on one line.
import {
  canEncode,
  ERROR_TITLE,
  printable,
  printSelector,
  printTitle,
  quote,
  splitSelector,
  UTF8,
  type Effect,
  type Encoding,
  type Wildcard,
} from '#core/commands'

/** A rule to be written to a file. It names one node, or with a wildcard, one whose title varies. */
export interface NewRule {
  readonly effect: Effect
  readonly path: string
  readonly titles: readonly (string | Wildcard)[]
  readonly count?: number
  readonly error?: string
  readonly when?: string
  readonly reason?: string
}

/** The keys and values of an entry. The first is its effect and selector. */
export type Fields = Readonly<Record<string, string | number | undefined>>

export interface Style {
  readonly encoding: Encoding
  readonly isJson: boolean
}

/** The selector of a new rule, with quotes where its titles need them. */
export function selectorOf({ path, titles }: Pick<NewRule, 'path' | 'titles'>): string {
  const levels = titles.map((title) => (typeof title === 'string' ? printTitle(title) : title.text))
  return [printSelector(path), ...levels].join(' > ')
}

/** The keys and values of a new rule, in the order in which they are written. */
export function fieldsOf(rule: NewRule): Fields {
  const { effect, titles, count, error, when } = rule
  // A load error has its cause in its title.
  const reason = titles.at(-1) === `${ERROR_TITLE}: ${rule.reason}` ? '' : rule.reason?.trim()
  return { [effect]: selectorOf(rule), count, error, when, reason: reason || undefined }
}

/** The rule in a file of lines: `!selector # reason` if that says it all, or else an entry. */
export function ruleLine(rule: NewRule, encoding: Encoding = UTF8): string {
  const fields = fieldsOf(rule)
  const { include, exclude = include, reason, ...rest } = fields
  const selector = `${include === undefined ? '!' : ''}${exclude}`
  const line = reason === undefined ? selector : `${selector} # ${reason}`
  const isPlain =
    Object.values(rest).every((value) => value === undefined) &&
    needsNoEscape(line, encoding) &&
    splitSelector(selector, 0, 'comment').end === selector.length
  return isPlain ? line : entryText(fields, { encoding, isJson: false })
}

/** An entry in braces, as YAML or JSON. */
export function entryText(fields: Fields, style: Style): string {
  const pairs = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : pairText(key, value, style),
  )
  return `{ ${pairs.join(', ')} }`
}

/** One `key: value` of an entry. */
export function pairText(key: string, value: string | number, style: Style): string {
  return `${style.isJson ? `"${key}"` : key}: ${valueText(key, value, style)}`
}

/** A value, with the fewest quotes and escapes that keep its meaning. */
export function valueText(key: string, value: string | number, style: Style): string {
  if (typeof value === 'number') return String(value)
  if (
    style.isJson ||
    !needsNoEscape(value, style.encoding) ||
    (value.includes("'") && !/["\\]/.test(value))
  ) {
    return quote(value).replace(/[\u0080-\uffff]/g, (unit) =>
      canEncode(unit, style.encoding)
        ? unit
        : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
  }
  const isWord = /^(?!(?:null|true|false)$)[a-z][\w./-]*$/i.test(value)
  return isWord && (key === 'when' || key === 'ruleFiles')
    ? value
    : `'${value.replaceAll("'", "''")}'`
}

/** Whether the text can stand as it is in a file of this encoding. */
export function needsNoEscape(text: string, encoding: Encoding): boolean {
  return printable(text) === text && canEncode(text, encoding)
}
