// Reads a module of an installed package: what it loads, and whether it can declare a test.
import type { Node } from 'oxc-parser'
import { spelledConditions } from '../api/conditions.js'
import { staticLoads } from '../api/loads.js'
import { API_MODULES, DECLARING_CODE } from '../api/names.js'
import { API_NAME, LOADER_NAME, matchesIn } from '../api/text.js'
import { DoubtError, unlessDoubt } from '../doubt.js'
import { INERT, type ModuleFacts, type ModuleLoad } from '../facts.js'
import { parseModule } from '../syntax/parse.js'
import { scriptsOf, type Script } from '../syntax/scripts.js'
import { readFacts } from '../walk/read-facts.js'
import { findEvidence } from './find.js'
import { calledLoads } from './loads.js'
import { References } from './references.js'

interface Findings {
  readonly loads: readonly ModuleLoad[]
  /** Where the module shows that it can declare a test. */
  readonly evidence?: Pick<Node, 'start'>
}

/** Throws a `DoubtError` if the module can declare a test, unless it only passes the API on. */
export function readPackage(file: string, source: string): ModuleFacts {
  const parts = unlessDoubt(() =>
    scriptsOf(file, source).map((script) => readParsed(file, script)),
  ) ?? [readUnparsed(source)]
  const loads = new Map<string, ModuleLoad>()
  for (const { kind, specifier } of parts.flatMap((part) => part.loads)) {
    // The search for evidence accounts for what is taken from the API.
    const tracksDeclarers = API_MODULES.has(specifier) || undefined
    loads.set(`${kind} ${specifier}`, { specifier, kind, tracksDeclarers })
  }
  const facts = { ...INERT, loads: [...loads.values()], conditions: spelledConditions(source) }
  const evidence = parts.find((part) => part.evidence)?.evidence
  if (!evidence) return facts
  // A shim counts as one only if the stricter rule for the project's own modules accounts for it.
  const shim = facts.loads.some(({ tracksDeclarers }) => tracksDeclarers)
    ? unlessDoubt(() => readFacts(file, source, 'setup-file'))
    : undefined
  if (!shim?.exports.length) throw new DoubtError('can declare tests', evidence)
  return { ...facts, exports: shim.exports, assumed: shim.assumed }
}

function readParsed(file: string, { code, language }: Script): Findings {
  const parsed = parseModule(file, code, language)
  const mayDeclare = matchesIn(code, API_NAME, parsed.comments).length > 0
  const required = matchesIn(code, LOADER_NAME, parsed.comments).map((match) => match[2])
  // A `require('name')` inside a string is followed in vain, which costs less than reading the tree.
  const isPlain = required.every((name) => name !== undefined)
  let index: References | undefined
  const tree = (): References => (index ??= new References(parsed.program))
  const called = isPlain
    ? required.map((specifier) => ({ specifier, kind: 'require' }) as const)
    : calledLoads(tree())
  return {
    loads: [...staticLoads(parsed.module, code, false), ...called],
    evidence: mayDeclare ? findEvidence(tree(), code) : undefined,
  }
}

const EVIDENCE = new RegExp(
  `${DECLARING_CODE.source}|['"](?:vitest|@jest/globals)['"]|handleTestEvent`,
)
const LOAD = /\b(from|import|require\w*)\s*(\([^)]*\)|'[^'\n]*'|"[^"\n]*")/g
const WHOLE_LINE_COMMENT = /^[ \t]*(?:\/\/.*|\/\*[^]*?\*\/)/gm

/** The parser refuses Flow, which React Native ships. There the text is all there is to go by. */
function readUnparsed(source: string): Findings {
  const code = source.replaceAll(WHOLE_LINE_COMMENT, (comment) => ' '.repeat(comment.length))
  const loads = [...code.matchAll(LOAD)].flatMap(([, word = '', rest = '']) =>
    [...rest.matchAll(/(['"`])(.+?)\1/g)].map(
      ([, , specifier = '']) =>
        ({ specifier, kind: word.startsWith('require') ? 'require' : 'import' }) as const,
    ),
  )
  const start = code.search(EVIDENCE)
  return { loads, evidence: start < 0 ? undefined : { start } }
}
