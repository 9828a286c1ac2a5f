// A rule's `when`, less the circumstances under which the rule is no longer needed.
import type { Expression, ExpressionNode } from '#core/commands'
import { truthOf, type Circumstances } from './circumstances.js'
import type { Conditions } from './conditions.js'

const USUAL_PLATFORMS = ['darwin', 'linux', 'win32']
const ONLY_PLATFORMS = /^(?:darwin|linux|win32)(?: \| (?:darwin|linux|win32))*$/

/**
 * The new condition; `null` if none is left, and `undefined` if it stays. Each alternative of the
 * old one is judged by itself, so that one for which there was no run is kept. It never widens.
 */
export function narrowed(
  when: Expression | undefined,
  mended: readonly Circumstances[],
  needed: readonly Circumstances[],
  conditions: Conditions,
): string | null | undefined {
  if (mended.length === 0) return undefined
  if (!when) return needed.length === 0 ? null : conditions.shortest(needed, mended) || undefined

  const alternatives = when.root.op === 'or' ? when.root.operands : [when.root]
  // The rule did apply in each of these, so if all its other alternatives are false, this one held.
  const hasHeld = (node: ExpressionNode, at: Circumstances): boolean =>
    truthOf(node, at) ??
    alternatives.every((other) => other === node || truthOf(other, at) === false)
  const platforms = new Set([...mended, ...needed].map(({ platform }) => platform))
  let isChanged = false
  const left = alternatives.flatMap((node) => {
    const text = print(node, when.text, 'or')
    const gone = mended.filter((at) => hasHeld(node, at))
    if (gone.length === 0) return text
    // Whoever wrote `!win32` or `(darwin | linux) & ci` meant platforms that may not have run.
    const unseen = USUAL_PLATFORMS.filter((platform) => !platforms.has(platform))
      .flatMap((platform) => gone.map((at) => ({ ...at, platform })))
      .filter(() => namesPlatform(node))
    const stay = [...needed, ...unseen].filter((at) => truthOf(node, at) !== false)
    const rest = stay.length > 0 ? conditions.shortest(stay, gone) : undefined
    if (rest === '') return text
    isChanged = true
    if (rest === undefined) return []
    if (ONLY_PLATFORMS.test(rest) && termsOf(node).every((name) => USUAL_PLATFORMS.includes(name)))
      return rest
    return `${text} & ${rest.includes(' | ') ? `(${rest})` : rest}`
  })
  if (!isChanged) return undefined
  return left.length > 0 ? left.join(' | ') : null
}

function termsOf(node: ExpressionNode): string[] {
  if (node.op === 'term') return [node.name]
  return node.op === 'not' ? termsOf(node.operand) : node.operands.flatMap(termsOf)
}

function namesPlatform(node: ExpressionNode): boolean {
  return termsOf(node).some((name) => USUAL_PLATFORMS.includes(name))
}

/** Terms are spelled as in `source`. */
function print(node: ExpressionNode, source: string, around: ExpressionNode['op']): string {
  if (node.op === 'term') return source.slice(node.start, node.end)
  if (node.op === 'not') return `!${print(node.operand, source, 'not')}`
  const text = node.operands
    .map((operand) => print(operand, source, node.op))
    .join(node.op === 'or' ? ' | ' : ' & ')
  return around === 'not' || node.op === 'or' ? `(${text})` : text
}
