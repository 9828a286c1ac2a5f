import { canEncode, printable, printSelector, quote, type Encoding } from '#core/commands'

/** A rule for exactly one node, to be written to a file. */
export interface NewRule {
  readonly effect: 'exclude' | 'include' | 'failing'
  readonly path: string
  readonly titles: readonly string[]
  readonly reason: string
  readonly error?: string
  readonly when?: string
}

export function fitsOnLine({ effect, when }: NewRule): boolean {
  return effect !== 'failing' && when === undefined
}

/** The reason goes beside the rule, so that the two stay together when lines are sorted or moved. */
export function asLine({ effect, path, titles, reason }: NewRule, encoding: Encoding): string {
  const printed = printSelector(path, titles)
  // Only a quoted segment has escapes for what the encoding lacks.
  const selector = canEncode(printed, encoding)
    ? printed
    : [`./${path}`, ...titles].map(quote).join(' > ')
  return escaped(`${effect === 'exclude' ? '!' : ''}${selector} # ${printable(reason)}`, encoding)
}

export function asYaml(rule: NewRule, encoding: Encoding): string[] {
  return fieldsOf(rule).map(
    ([key, value], index) => `${index === 0 ? '-' : ' '} ${key}: ${yamlText(value, encoding)}`,
  )
}

export function asJson(rule: NewRule, encoding: Encoding): string {
  const fields = fieldsOf(rule).map(([key, value]) => `"${key}": ${quote(value)}`)
  return escaped(`{ ${fields.join(', ')} }`, encoding)
}

export function yamlText(text: string, encoding: Encoding): string {
  const readsBetterInSingles =
    /["\\]/.test(text) && printable(text) === text && canEncode(text, encoding)
  return readsBetterInSingles ? `'${text.replaceAll("'", "''")}'` : escaped(quote(text), encoding)
}

function fieldsOf({ effect, path, titles, error, when, reason }: NewRule): [string, string][] {
  return Object.entries({ [effect]: printSelector(path, titles), error, when, reason }).filter(
    (field): field is [string, string] => field[1] !== undefined,
  )
}

function escaped(text: string, encoding: Encoding): string {
  return text.replace(/[\u0080-\uffff]/g, (unit) =>
    canEncode(unit, encoding) ? unit : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
