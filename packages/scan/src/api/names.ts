// The names that the scan knows. A declarer is a function that declares a test or a suite.
export type DeclarerKind = 'test' | 'suite'

/** The globals and exports of either runner that declare something. */
export const DECLARERS: ReadonlyMap<string, DeclarerKind> = new Map([
  ...[...words('test it xtest xit fit')].map((name) => [name, 'test'] as const),
  ...[...words('describe suite xdescribe fdescribe')].map((name) => [name, 'suite'] as const),
])

/** Those names as the alternatives of a regular expression. */
export const ANY_DECLARER = [...DECLARERS.keys()].join('|')

export const HOOKS = words('beforeAll beforeEach afterAll afterEach aroundAll aroundEach')

/** Properties of a declarer that give the same declarer. */
export const MODIFIERS = words('skip only todo concurrent sequential shuffle fails failing')

/** Methods of a declarer that return a declarer. */
export const BUILDERS = words('each for skipIf runIf extend override scoped')

/** The rest of the runners' API that is known to declare nothing. */
export const INERT_API = words(`
  expect assert should chai createExpect expectTypeOf assertType vi vitest jest inject
  onTestFailed onTestFinished recordArtifact Snapshots`)

/** The modules that export the declarers. */
export const API_MODULES = words('vitest @jest/globals')

/** Modules that declare tests by other means than the declarers. */
export const RUNNER_INTERNALS =
  /^(?:vitest\/(?:suite|runners?|internal)|@vitest\/runner|jest-circus|jest-jasmine2|jest-each)(?:\/|$)/

/** What `babel-plugin-macros` runs at compile time, and lets rewrite the importer. */
export const MACRO = /[./]macro(?:\.c?js)?$/

/** Text that would call or return a declarer if it were run as code. */
export const DECLARING_CODE = new RegExp(
  `(?<![\\w$.])(?:${ANY_DECLARER})(?:\\.(?:${[...MODIFIERS, ...BUILDERS].join('|')}))*\\(|` +
    `\\b(?:return |(?:this|globalThis|global|window|self)\\.)(?:${ANY_DECLARER})\\b`,
)

const ASSET_EXTENSION = `json[5c]? ya?ml toml xml csv tsv txt graphql gql sql html? po ftl
  p?css s[ac]ss less styl(?:us)? svg a?png jpe?g gif webp avif bmp tiff? ico woff2? [ot]tf eot
  mp[34] m4a webm ogg wav flac aac mov pdf glsl wasm node`.replaceAll(/\s+/g, '|')

/** Data, with any query, or any file as text, as an address or for a worker of its own. */
const ASSET = new RegExp(
  `\\.(?:${ASSET_EXTENSION})(?:$|\\?)|[?&](?:raw|url|worker|sharedworker)(?:$|&)`,
  'i',
)

/** Whether a path or specifier names something that is not run as code among the tests. */
export function isAsset(name: string): boolean {
  return ASSET.test(name)
}

export const GLOBAL_OBJECTS = words('globalThis global window self')

/** Functions that run text as code with the globals in reach. */
export const EVALUATORS = words('eval Function runInThisContext compileFunction')

/** Methods of `vi` and `jest` that load a module and return it. */
export const LOADERS = words(
  'importActual importMock requireActual requireMock createMockFromModule genMockFromModule',
)

/** Methods of `vi` and `jest` that put the real module back. */
export const UNMOCKERS = words('unmock doUnmock dontMock deepUnmock')

/** Methods of `vi` and `jest` that replace a module. */
export const MOCKERS = words('mock doMock setMock unstable_mockModule')

const OTHER_GLOBALS = words(`
  require module exports __dirname __filename document navigator location history
  localStorage sessionStorage customElements getComputedStyle matchMedia requestAnimationFrame
  setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate queueMicrotask
  structuredClone atob btoa performance fetch crypto
  Node Element Document Window Image DOMParser FileReader Storage WebSocket XMLHttpRequest
  $state $derived $effect $inspect`)

/** Whether a global belongs to the language, Node, the DOM, Svelte or the runner, and declares nothing. */
export function isInertGlobal(name: string): boolean {
  return (
    // What a preloaded script assigns is enumerable, unlike nearly all that is built in.
    Object.getOwnPropertyDescriptor(globalThis, name)?.enumerable === false ||
    INERT_API.has(name) ||
    OTHER_GLOBALS.has(name) ||
    /^(?:(?:HTML|SVG)\w*Element|[A-Z]\w+(?:Event|Observer))$/.test(name)
  )
}

/** A set of the names in a text. */
export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/))
}
