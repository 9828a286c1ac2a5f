import type { Comment } from 'oxc-parser'
import { ANY_DECLARER, EVALUATORS, GLOBAL_OBJECTS, LOADERS, MOCKERS } from './api-names.js'
import type { ModuleLoad } from './module-loads.js'

const GLOBAL_OBJECT = [...GLOBAL_OBJECTS].join('|')
const PLAIN_LOAD = /\b(require|import)\((['"])([^'"\\\n]+)\2\)/g

/** Every spelling that the walker could make something of. It errs on the side of matching. */
const NOTABLE = new RegExp(
  [
    `(?<![\\w$]|[^.]\\.)(?:${ANY_DECLARER})(?![\\w$])`,
    `\\b(?:${GLOBAL_OBJECT})\\b(?!\\.(?!(?:${ANY_DECLARER}|${GLOBAL_OBJECT})\\b)\\w)`,
    `\\b(?:${[...EVALUATORS, ...LOADERS].join('|')}|createRequire|stubGlobal|handleTestEvent)\\b`,
    `\\b(?:${[...MOCKERS].join('|')})\\b`,
    `\\b_*require(?:\\$?\\d+)?\\b|\\bimport\\s*(?:\\(|\\.(?!meta\\.(?:url|env)\\b))`,
    `vitest|@jest/globals|\\\\u(?:00[4-7]|\\{0*[4-7]\\w\\})`,
  ].join('|'),
)

/**
 * The `require()` and `import()` calls of a module whose text shows that it has no other way to the
 * test API, so that its tree need not be built. `undefined` if it needs a closer look.
 */
export function quickLook(code: string): ModuleLoad[] | undefined {
  const loads: ModuleLoad[] = []
  const rest = code.replaceAll(PLAIN_LOAD, (_call, word: string, _quote, specifier: string) => {
    loads.push({ specifier, kind: word === 'import' ? 'import' : 'require' })
    return /vitest|@jest\/globals/.test(specifier) ? specifier : '()'
  })
  return NOTABLE.test(rest) ? undefined : loads
}

export function withoutComments(source: string, comments: readonly Comment[]): string {
  let code = ''
  let from = 0
  for (const { start, end } of comments) {
    code += `${source.slice(from, start)} `
    from = end
  }
  return code + source.slice(from)
}
