import {
  canEncode,
  printable,
  printSelector,
  quote,
  type Encoding,
  type Wildcard,
} from '#core/commands'

/** A rule to be written to a file. It names one node, or with a wildcard, one whose title varies. */
export interface NewRule {
  readonly effect: 'exclude' | 'include' | 'failing' | 'flaky'
  readonly path: string
  readonly titles: readonly (string | Wildcard)[]
  readonly reason: string
  readonly error?: string
  readonly when?: string
}

/** The keys and values of a rule in a list. The first is its effect and selector. */
export type Fields = Readonly<Record<string, string | undefined>>

export function selectorOf({ path, titles }: Pick<NewRule, 'path' | 'titles'>): string {
  const start = printSelector(path)
  const levels = titles.map((title) =>
    typeof title === 'string'
      ? printSelector(path, [title]).slice(start.length)
      : ` > ${title.text}`,
  )
  return start + levels.join('')
}

export function fitsOnLine({ effect, when }: NewRule): boolean {
  return (effect === 'exclude' || effect === 'include') && when === undefined
}

/** The reason goes beside the rule, so that the two stay together when lines are sorted or moved. */
export function asLine({ effect, path, titles, reason }: NewRule, encoding: Encoding): string {
  const printed = selectorOf({ path, titles })
  // Only a quoted segment has escapes for what the encoding lacks.
  const selector = canEncode(printed, encoding)
    ? printed
    : [`./${path}`, ...titles]
        .map((title) => (typeof title === 'string' ? quote(title) : starred(title, encoding)))
        .join(' > ')
  return escaped(`${effect === 'exclude' ? '!' : ''}${selector} # ${printable(reason)}`, encoding)
}

function starred({ text }: Wildcard, encoding: Encoding): string {
  return text
    .replace(/[^ -~]+/g, (run) => (canEncode(run, encoding) ? run : '*'))
    .replace(/\*+/g, '*')
}

export function asYaml(fields: Fields, encoding: Encoding): string[] {
  return pairsOf(fields).map(
    ([key, value], index) => `${index === 0 ? '-' : ' '} ${key}: ${yamlText(value, encoding)}`,
  )
}

export function asJson(fields: Fields, encoding: Encoding): string {
  const pairs = pairsOf(fields).map(([key, value]) => `"${key}": ${quote(value)}`)
  return escaped(`{ ${pairs.join(', ')} }`, encoding)
}

export function yamlText(text: string, encoding: Encoding): string {
  const readsBetterInSingles =
    /["\\]/.test(text) && printable(text) === text && canEncode(text, encoding)
  return readsBetterInSingles ? `'${text.replaceAll("'", "''")}'` : jsonText(text, encoding)
}

export function jsonText(text: string, encoding: Encoding): string {
  return escaped(quote(text), encoding)
}

export function fieldsOf(rule: NewRule): Fields {
  const { effect, error, when, reason } = rule
  return { [effect]: selectorOf(rule), error, when, reason }
}

function pairsOf(fields: Fields): [string, string][] {
  return Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined)
}

function escaped(text: string, encoding: Encoding): string {
  return text.replace(/[\u0080-\uffff]/g, (unit) =>
    canEncode(unit, encoding) ? unit : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
