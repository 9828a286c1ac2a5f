// Adds our line to the text of a runner's config, where that cannot change anything else in it.
import {
  parseSync,
  type Expression,
  type ObjectExpression,
  type ObjectProperty,
  type Program,
} from 'oxc-parser'
import type { RunnerName } from '#core/commands'
import { lineEndOf, spliced, type Splice } from '../../editing/splice.js'

export type Insertion =
  | { readonly text: string }
  | { readonly isPresent: true }
  /** Completes "it is left as it is, because …". */
  | { readonly obstacle: string }

/** Each gives a config that holds the keys of its last argument. */
const PASSES_ON = /^(?:defineConfig|defineProject|mergeConfig|createJestConfig|getViteConfig)$/

export function withOurLine(runner: RunnerName, name: string, source: string): Insertion {
  const isJson = name.endsWith('.json')
  // As JavaScript, so that one parser serves for both.
  const [head, text] = isJson ? ['export default ', `export default ${source}`] : ['', source]
  const { program, errors, comments } = parseSync(isJson ? 'config.js' : name, text)
  if (errors.length > 0) return { obstacle: 'it has a syntax error' }
  const code = spliced(text, comments)
  const isPresent =
    runner === 'jest'
      ? code.includes('testSequencer') && /testfilter\/jest["'`]/.test(code)
      : code.includes('testfilter/vitest') &&
        code.includes(`${/testFilter(?: as |: *)(\w+)/.exec(code)?.[1] ?? 'testFilter'}(`)
  if (isPresent) return { isPresent }

  let config = objectOf(exportOf(program), program, code)
  if (config && name === 'package.json')
    config = objectOf(propertyOf(config, 'jest')?.value, program, code)
  if (!config) return { obstacle: 'it computes its settings' }
  const mark = isJson ? '"' : (/["']/.exec(code)?.[0] ?? "'")
  const splices =
    runner === 'jest'
      ? withSequencer(config, text, isJson ? '"testSequencer"' : 'testSequencer', mark)
      : withPlugin(config, program, { text, code, mark })
  return typeof splices === 'string'
    ? { obstacle: splices }
    : { text: spliced(text, splices).slice(head.length) }
}

function withSequencer(
  config: ObjectExpression,
  text: string,
  key: string,
  mark: string,
): Splice[] | string {
  if (propertyOf(config, 'testSequencer'))
    return 'it has a testSequencer already; name that one under "sequencer" in .testfilterrc'
  if (config.properties.some(isUnknown)) return 'it takes in keys from elsewhere'
  return [asFirst(config, config.properties.length, `${key}: ${mark}testfilter/jest${mark}`, text)]
}

function withPlugin(
  config: ObjectExpression,
  program: Program,
  { text, code, mark }: Record<'text' | 'code' | 'mark', string>,
): Splice[] | string {
  if (/\btestFilter\b/.test(code)) return 'it uses the name testFilter already'
  const plugins = propertyOf(config, 'plugins')
  const later = config.properties.slice(plugins ? config.properties.indexOf(plugins) : 0)
  if (later.some(isUnknown)) return 'it takes in keys from elsewhere'
  if (plugins && plugins.value.type !== 'ArrayExpression') return 'it computes its plugins'
  const list = plugins?.value.type === 'ArrayExpression' ? plugins.value : undefined

  const from = `${mark}testfilter/vitest${mark}`
  const isModule = program.body.some(({ type }) => type === 'ExportDefaultDeclaration')
  const line =
    (isModule ? `import { testFilter } from ${from}` : `const { testFilter } = require(${from})`) +
    (program.body.some(({ end }) => text[end - 1] === ';') ? ';' : '')
  // Below the imports; or else above all code, but not between a statement and its own comment.
  const last = program.body.findLast(
    (node) => node.type === 'ImportDeclaration' || ('directive' in node && node.directive),
  )
  const top = /^(?:(?:#!|\/\/\/|\/\/ @ts-(?:no)?check).*\r?\n)*/.exec(text)?.[0].length ?? 0
  const rest = last && /^[ \t]*(?:\/\/.*)?(?=[\r\n])/.exec(text.slice(last.end))?.[0]
  if (last && rest === undefined) return 'code follows an import on its line'
  const at = last ? last.end + (rest?.length ?? 0) : top
  return [
    { start: at, end: at, text: last ? lineEndOf(text) + line : line + lineEndOf(text) },
    list
      ? asFirst(list, list.elements.length, 'testFilter()', text)
      : asFirst(config, config.properties.length, 'plugins: [testFilter()]', text),
  ]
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

/** The object literal that an expression is sure to give. */
function objectOf(
  node: Expression | undefined,
  program: Program,
  code: string,
): ObjectExpression | undefined {
  const inner = (next: unknown): ObjectExpression | undefined =>
    objectOf(next as Expression, program, code)
  switch (node?.type) {
    case 'ObjectExpression':
      return /module\.exports(?:\s*[.[]|[^]*module\.exports)/.test(code) ? undefined : node
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return inner(node.expression)
    case 'ArrowFunctionExpression':
      return inner(node.body)
    case 'CallExpression':
      return node.callee.type === 'Identifier' && PASSES_ON.test(node.callee.name)
        ? inner(node.arguments.at(-1))
        : undefined
    case 'Identifier': {
      // Any other use than its declaration and its export may change it.
      const withoutTexts = code.replace(/(["'`])(?:(?!\1)[^\\\n]|\\.)*\1/g, '')
      if (withoutTexts.split(/[^\w$.]|(?=\.)/).filter((word) => word === node.name).length > 2)
        return undefined
      const declared = program.body
        .flatMap((each) => (each.type === 'VariableDeclaration' ? each.declarations : []))
        .find(({ id }) => id.type === 'Identifier' && id.name === node.name)
      return inner(declared?.init ?? undefined)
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

function isUnknown(property: ObjectExpression['properties'][number]): boolean {
  return property.type !== 'Property' || property.computed
}
