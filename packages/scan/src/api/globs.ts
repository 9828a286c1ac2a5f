// Imports that stand for many files: `import.meta.glob`, and a name with a computed part.
import type { CallExpression, Node } from 'oxc-parser'
import { DoubtError } from '../doubt.js'
import type { ModuleLoad } from '../facts.js'
import { keyOf, lastName, unwrap } from '../syntax/nodes.js'
import type { Scope } from '../syntax/scope.js'
import { exactString, shapeOf } from '../syntax/strings.js'
import { isAsset } from './names.js'

export function isGlobImport({ callee }: CallExpression): boolean {
  const member = unwrap(callee)
  return (
    member.type === 'MemberExpression' &&
    unwrap(member.object).type === 'MetaProperty' &&
    lastName(member) === 'glob'
  )
}

export function globLoad(call: CallExpression, scope: Scope): ModuleLoad | undefined {
  const [first = call, options] = call.arguments.map(unwrap)
  const items = first.type === 'ArrayExpression' ? first.elements : [first]
  const patterns = items.map((item) => exactString(item ?? undefined, scope) ?? '')
  const query = queryOf(options, scope)
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'))
  if (query !== undefined && wanted.every((pattern) => isAsset(pattern + query))) return undefined
  if (query !== '' || !wanted.every((pattern) => /^\.{0,2}\//.test(pattern))) {
    throw new DoubtError('uses import.meta.glob in a way that may load any module', call)
  }
  return { specifier: patterns.join(), kind: 'import', patterns }
}

/** For ``import(`./pages/${name}.js`)``. A computed part may hold slashes. */
export function computedLoad(
  name: Node,
  kind: ModuleLoad['kind'],
  scope: Scope,
): ModuleLoad | undefined {
  const shape = shapeOf(name, scope)
  const [start = ''] = shape
  const end = shape.at(-1) ?? ''
  if (isAsset(end)) return undefined
  const folder = start.slice(0, start.lastIndexOf('/') + 1)
  const isBounded = /[^./]/.test(folder) || /\.\w+$/.test(end)
  if (
    !/^\.\.?\//.test(folder) ||
    !isBounded ||
    /[?*{}()[\]!]|\/\.\./.test(folder.replace(/^[./]+/, '') + end)
  ) {
    throw new DoubtError('loads a module by a computed name', name)
  }
  // A runner may add an extension to the name, or take `.js` for `.ts`.
  const stem = /^(?:.*\/)?(.*?)\.[cm]?[jt]sx?$/.exec(end)?.[1]
  const pattern = `${folder}**/*${stem === undefined ? '' : `${stem}.*`}`
  return { specifier: shape.join('*'), kind, patterns: [pattern] }
}

/** `undefined` for options that are not understood. */
function queryOf(options: Node | undefined, scope: Scope): string | undefined {
  if (!options) return ''
  if (options.type !== 'ObjectExpression') return undefined
  let query = ''
  for (const property of options.properties) {
    const key = keyOf(property)
    if (key === 'eager' || key === 'import') continue
    const isQuery = property.type === 'Property' && (key === 'query' || key === 'as')
    const value = isQuery ? exactString(property.value, scope) : undefined
    if (value === undefined) return undefined
    query = `?${value.replace(/^\?/, '')}`
  }
  return query
}
