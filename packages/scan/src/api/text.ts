// What the text of a module shows without a syntax tree. Most modules need no more.
import {
  ANY_DECLARER,
  API_MODULES,
  DECLARING_CODE,
  EVALUATORS,
  GLOBAL_OBJECTS,
  LOADERS,
  MOCKERS,
  UNMOCKERS,
} from './names.js'
import type { ModuleLoad } from '../facts.js'

const KEYWORD =
  'return|void|as|new|typeof|await|yield|else|do|default|case|throw|in|of|instanceof|extends|const|let|var'

/** Follows a word that is no part of a longer name, and does not stand among other words. */
const AS_CODE =
  `\\b(?![$-])(?! (?!(?:${KEYWORD}|satisfies)\\b)\\w)` +
  `(?<![$#-]\\w+)(?<!\\w (?<!\\b(?:${KEYWORD}) )\\w+)`

const NAME = `(?:${ANY_DECLARER})`
const QUOTE = `['"]`

/** What may follow a declarer's name, and shows that it is none. */
const INNOCENT = [
  // The end of a longer string that is no code, or of a sentence in one.
  `(?<!(?:${QUOTE}|return |(?:[tT]his|global|window|self)\\.)\\w+)(?:\\.\\w+)*${QUOTE}|\\.\\\\`,
  // A string that is compared, or the name of an event.
  `(?<=(?:[=!]= ?|EventListener\\()${QUOTE}\\w+)${QUOTE}`,
  // A pattern's `test`, which takes one value that is no mere literal.
  `(?<=(?<!globalThis|global|window|self)\\.test)\\((?!\\.\\.\\.|${QUOTE}[^'"]*${QUOTE}\\))` +
    `(?:[^(),'"\`]|'[^'\\\\]*'|"[^"\\\\]*"|\\([^()]*\\))*\\)`,
]
const DECLARER_NAME = new RegExp(`\\b${NAME}${AS_CODE}(?!${INNOCENT.join('|')})`, 'g')
const OTHER_NAME = /['"`](?:vitest|@jest\/globals)['"`]|handleTestEvent|__vitest_index__/g

/** Whatever the rule for the project's own modules looks at. */
const STRICT_NAME = new RegExp(
  `\\b(?:(?<![^.]\\.)${NAME}|${[...GLOBAL_OBJECTS, ...EVALUATORS].join('|')})${AS_CODE}|` +
    `\\b(?:${[...LOADERS, ...MOCKERS, ...UNMOCKERS].join('|')}|stubGlobal|createRequire)\\b|` +
    `require(?:\\$?\\d+)?\\b|\\b(?:import\\s*[(./]|with\\s*[(/])|\\\\u(?:00[4-7]|\\{)|${OTHER_NAME.source}`,
  'g',
)

const PLAIN_EVIDENCE = new RegExp(
  `${DECLARING_CODE.source}|\\btypeof ${NAME}\\b|${OTHER_NAME.source}`,
  'g',
)

const SPECIFIER = `['"\`]((?:(?!\\$\\{)[^'"\`\\s])+)['"\`]`
const AFTER_PARENTHESIS = `\\s*\\(\\s*(?:/\\*[^*]*\\*/\\s*)*${SPECIFIER}\\s*[,)]`
const LOAD = new RegExp(
  `\\b(?:from|import)\\s*${SPECIFIER}|\\bimport${AFTER_PARENTHESIS}|` +
    `(?:require(?:Actual|\\$?\\d+)?|Require\\([\\w.]+\\))${AFTER_PARENTHESIS}`,
  'g',
)
/** A `require` under any name: what `createRequire` gives, or a bundler's stand-in. */
const MAKES_REQUIRE =
  /=\s*(?:\/\*[^*]*\*\/\s*)?(?:(?:[\w$.]+|\(0, ?[\w$.]+\))\((?:import\.meta\.url|__filename)\)|\(+[\w$]+\)?\s*=>\s*typeof require)/g

/** Whether the module must be parsed to learn that it declares nothing. */
export function spellsApi(source: string): boolean {
  return [DECLARER_NAME, OTHER_NAME].some((pattern) => !inCode(source, pattern).next().done)
}

/** Whether a module of the project's own can be judged by its `import` statements alone. */
export function isPlainModule(source: string): boolean {
  return inCode(source, STRICT_NAME).next().done === true
}

/** Where the text alone looks like a use of the API. For a module that cannot be parsed. */
export function plainEvidence(source: string): number | undefined {
  return inCode(source, PLAIN_EVIDENCE).next().value?.index
}

/** Every import by a literal name. One that is only quoted in a string is followed in vain. */
export function spelledLoads(source: string): ModuleLoad[] {
  const loads = new Map<string, ModuleLoad>()
  const add = (specifier: string, kind: ModuleLoad['kind']): void => {
    const load = { specifier, kind }
    // The search for evidence accounts for what is taken from the API.
    const isApi = API_MODULES.has(specifier)
    loads.set(`${kind} ${specifier}`, isApi ? { ...load, tracksDeclarers: true } : load)
  }
  for (const [, imported, dynamic, required] of inCode(source, LOAD)) {
    add(imported ?? dynamic ?? required ?? '', required === undefined ? 'import' : 'require')
  }
  for (const name of otherRequires(source)) {
    const call = new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}${AFTER_PARENTHESIS}`, 'g')
    for (const [, specifier = ''] of inCode(source, call)) add(specifier, 'require')
  }
  return [...loads.values()]
}

function otherRequires(source: string): string[] {
  if (!source.includes('createRequire') && !source.includes('typeof require')) return []
  return [...inCode(source, MAKES_REQUIRE)].flatMap(
    ({ index }) => /([\w$]+)\s*$/.exec(source.slice(Math.max(0, index - 60), index))?.[1] ?? [],
  )
}

/** The matches that are not on a line of comment. */
function* inCode(source: string, pattern: RegExp): Generator<RegExpExecArray, undefined> {
  for (const match of source.matchAll(pattern)) {
    const before = source.slice(Math.max(0, match.index - 300), match.index)
    const lineStart = before.lastIndexOf('\n')
    const line = lineStart < 0 && match.index > 300 ? '' : before.slice(lineStart + 1)
    if (!/^\s*(?:\/\/|\/\*|\*\s)/.test(line) || line.includes('*/')) yield match
  }
}
