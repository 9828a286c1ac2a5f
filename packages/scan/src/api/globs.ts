// Imports that stand for many files: `import.meta.glob`, and a name with a computed part.
import type { CallExpression, Node } from 'oxc-parser'
import { DoubtError } from '../doubt.js'
import type { ModuleImport } from '../facts.js'
import { entriesOf, lastName, unwrap } from '../syntax/nodes.js'
import type { Scope } from '../syntax/scope.js'
import { exactString, exactStrings, shapeOf } from '../syntax/strings.js'
import { isAsset } from './names.js'

/** Whether a call is `import.meta.glob(…)`. */
export function isGlobImport({ callee }: CallExpression): boolean {
  const member = unwrap(callee)
  if (member.type !== 'MemberExpression' || lastName(member) !== 'glob') return false
  return unwrap(member.object).type === 'MetaProperty'
}

/** The patterns of `import.meta.glob(…)`; `undefined` if it imports only assets. */
export function globImport(call: CallExpression, scope: Scope): ModuleImport | undefined {
  const [first = call, options] = call.arguments.map(unwrap)
  const patterns = exactStrings(first, scope) ?? ['']
  const query = queryOf(options, scope)
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'))
  if (query !== undefined && wanted.every((pattern) => isAsset(pattern + query))) return undefined
  if (query !== '' || !wanted.every((pattern) => /^\.{0,2}\//.test(pattern))) {
    throw new DoubtError('uses import.meta.glob in a way that may load any module', call)
  }
  return { specifier: patterns.join(), kind: 'import', patterns }
}

/** Turns ``import(`./pages/${name}.js`)`` into a glob. The computed part may hold slashes. */
export function computedImport(
  name: Node,
  kind: ModuleImport['kind'],
  scope: Scope,
): ModuleImport | undefined {
  const shape = shapeOf(name, scope)
  const [start = '', end = ''] = [shape[0], shape.at(-1)]
  if (isAsset(end)) return undefined
  const folder = start.slice(0, start.lastIndexOf('/') + 1)
  const isBounded = /[^./]/.test(folder) || /\.\w+$/.test(end)
  const hasGlobOrParent = /[?*{}()[\]!]|\/\.\./.test(folder.replace(/^[./]+/, '') + end)
  if (!/^\.\.?\//.test(folder) || !isBounded || hasGlobOrParent) {
    throw new DoubtError('loads a module by a computed name', name)
  }
  // A runner may add an extension to the name, or take `.js` for `.ts`.
  const stem = /^(?:.*\/)?(.*?)\.[cm]?[jt]sx?$/.exec(end)?.[1]
  const pattern = `${folder}**/*${stem === undefined ? '' : `${stem}.*`}`
  return { specifier: shape.join('*'), kind, patterns: [pattern] }
}

/** The query that the glob's options add, such as `?raw`; `undefined` for unknown options. */
function queryOf(options: Node | undefined, scope: Scope): string | undefined {
  if (!options) return ''
  const entries = entriesOf(options)
  if (!entries) return undefined
  let query = ''
  for (const [key, node] of entries) {
    if (key === 'eager' || key === 'import') continue
    const value = key === 'query' || key === 'as' ? exactString(node, scope) : undefined
    if (value === undefined) return undefined
    query = `?${value.replace(/^\?/, '')}`
  }
  return query
}
