// Adds our line to the text of a runner's config. Whether that had its effect, the runner says.
import {
  parseSync,
  type Expression,
  type ObjectExpression,
  type ObjectProperty,
  type Program,
} from 'oxc-parser'
import type { Adapter } from '#core'
import { lineEndOf, spliced, type Splice } from '../../editing/splice.js'

/** `name` is the file's. The message of what it throws completes "it is left as it is, because …". */
export function withOurLine(adapter: Adapter, name: string, source: string): string {
  const { key, from, call } = adapter.setUp
  const isJson = name.endsWith('.json')
  // As JavaScript, so that one parser serves for both.
  const head = isJson ? 'export default ' : ''
  const text = head + source
  const { program, comments } = parseSync(isJson ? 'config.js' : name, text)
  let config = objectOf(exportOf(program), program)
  if (config && name === 'package.json')
    config = objectOf(propertyOf(config, adapter.name)?.value, program)
  if (!config) throw new Error('it computes its settings')

  const mark = isJson ? '"' : (/["']/.exec(spliced(text, comments))?.[0] ?? "'")
  const module = mark + from + mark
  const own = propertyOf(config, key)?.value
  const list = call && own?.type === 'ArrayExpression' ? own : undefined
  if (own && !list) throw new Error(`it has its own "${key}"`)
  const entry = `${isJson ? `"${key}"` : key}: ${call ? `[${call}()]` : module}`
  const splices = [
    ...(call ? [importOf(call, module, program, text)] : []),
    list
      ? asFirst(list, list.elements.length, `${call}()`, text)
      : asFirst(config, config.properties.length, entry, text),
  ]
  return spliced(text, splices).slice(head.length)
}

/** Below the imports; or else above all code, but not between a statement and its own comment. */
function importOf(name: string, module: string, { body }: Program, text: string): Splice {
  const last = body.findLast(
    (node) => node.type === 'ImportDeclaration' || ('directive' in node && node.directive),
  )
  const at = last
    ? last.end + (/^[ \t]*(?:\/\/.*)?(?=[\r\n])/.exec(text.slice(last.end))?.[0].length ?? 0)
    : (/^(?:(?:#!|\/\/\/|\/\/ @ts-(?:no)?check).*\r?\n)*/.exec(text)?.[0].length ?? 0)
  // Without a semicolon, a statement that starts with a bracket would continue ours.
  const next = body.find(({ start }) => start >= at)?.start ?? 0
  const hasSemicolon = /\W/.test(text[next] ?? '') || body.some(({ end }) => text[end - 1] === ';')
  const isModule = body.some(({ type }) => type === 'ExportDefaultDeclaration')
  const line =
    (isModule ? `import { ${name} } from ${module}` : `const { ${name} } = require(${module})`) +
    (hasSemicolon ? ';' : '')
  return { start: at, end: at, text: last ? lineEndOf(text) + line : line + lineEndOf(text) }
}

/** Puts an entry at the start of an object or array, laid out as the others are. */
function asFirst({ start, end }: Splice, count: number, entry: string, text: string): Splice {
  const inside = text.slice(start + 1, end - 1)
  const comma = count > 0 ? ',' : ''
  const [, rest, indent] = /^([ \t]*(?:\/\/.*)?)(?=[\r\n])\s*?([ \t]*)(?:\S|$)/.exec(inside) ?? []
  if (rest !== undefined) {
    const at = start + 1 + rest.length
    const inner = inside.trim() === '' ? `${indent}  ` : indent
    return { start: at, end: at, text: lineEndOf(text) + inner + entry + comma }
  }
  const isSpaced = inside.startsWith(' ')
  const at = start + 1
  return { start: at, end: at, text: isSpaced ? ` ${entry}${comma}` : entry + (comma && ', ') }
}

function exportOf({ body }: Program): Expression | undefined {
  const exported = body.flatMap((node) => {
    if (node.type === 'ExportDefaultDeclaration') return node.declaration as Expression
    if (node.type === 'TSExportAssignment') return node.expression
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression')
      return []
    const { left, right } = node.expression
    const isExports =
      left.type === 'MemberExpression' &&
      left.object.type === 'Identifier' &&
      left.object.name === 'module'
    return isExports ? right : []
  })
  return exported.length === 1 ? exported[0] : undefined
}

/** The object literal that an expression is likely to give. A call is taken to pass its last argument on. */
function objectOf(node: Expression | undefined, program: Program): ObjectExpression | undefined {
  const inner = (next: unknown): ObjectExpression | undefined =>
    objectOf(next as Expression, program)
  switch (node?.type) {
    case 'ObjectExpression':
      return node
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return inner(node.expression)
    case 'ArrowFunctionExpression':
      return inner(node.body)
    case 'CallExpression':
      return inner(node.arguments.at(-1))
    case 'Identifier': {
      // Only earlier ones, so that `var a = wrap(a)` ends.
      const declared = program.body
        .flatMap((each) => (each.type === 'VariableDeclaration' ? each.declarations : []))
        .find(
          ({ id, end }) => id.type === 'Identifier' && id.name === node.name && end < node.start,
        )
      return inner(declared?.init)
    }
    default:
      return undefined
  }
}

function propertyOf({ properties }: ObjectExpression, name: string): ObjectProperty | undefined {
  return properties.findLast(
    (each): each is ObjectProperty =>
      each.type === 'Property' &&
      !each.computed &&
      ('name' in each.key ? each.key.name : 'value' in each.key && each.key.value) === name,
  )
}
