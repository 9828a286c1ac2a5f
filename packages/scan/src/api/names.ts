// The names that the scan knows. Throughout the scan, a test function is one that declares a test
// or a suite, such as `it` or `describe`; the callback that it is given is the body.
export type TestOrSuite = 'test' | 'suite'

/** Both runners' test functions, as globals or exports. */
export const TEST_FUNCTIONS: ReadonlyMap<string, TestOrSuite> = new Map([
  ...[...words('test it xtest xit fit')].map((name) => [name, 'test'] as const),
  ...[...words('describe suite xdescribe fdescribe')].map((name) => [name, 'suite'] as const),
])

/** Those names as the alternatives of a regular expression. */
export const ANY_TEST_FUNCTION = [...TEST_FUNCTIONS.keys()].join('|')

export const HOOKS = words('beforeAll beforeEach afterAll afterEach aroundAll aroundEach')

/** Properties of a test function that are test functions too, as in `test.skip`. */
export const MODIFIERS = words('skip only todo concurrent sequential shuffle fails failing')

/** Methods that return a test function, as in `test.each(table)`. */
export const BUILDERS = words('each for skipIf runIf extend override scoped')

/** The parts of the runners' API that cannot declare a test. */
export const HARMLESS_API = words(`
  expect assert should chai createExpect expectTypeOf assertType vi vitest jest inject
  onTestFailed onTestFinished recordArtifact Snapshots`)

/** The modules that export the test functions. */
export const API_MODULES = words('vitest @jest/globals')

/** Modules that can declare tests without the test functions. */
export const RUNNER_INTERNALS =
  /^(?:vitest\/(?:suite|runners?|internal)|@vitest\/runner|jest-circus|jest-jasmine2|jest-each)(?:\/|$)/

/** A module that `babel-plugin-macros` runs at compile time, and that may rewrite its importer. */
export const MACRO = /[./]macro(?:\.c?js)?$/

/** Text that would call or return a test function if it were run as code. */
export const TEST_CODE = new RegExp(
  `(?<![\\w$.])(?:${ANY_TEST_FUNCTION})(?:\\.(?:${[...MODIFIERS, ...BUILDERS].join('|')}))*\\(|` +
    `\\b(?:return |(?:this|globalThis|global|window|self)\\.)(?:${ANY_TEST_FUNCTION})\\b`,
)

const ASSET_EXTENSIONS = `json[5c]? ya?ml toml xml csv tsv txt graphql gql sql html? po ftl
  p?css s[ac]ss less styl(?:us)? svg a?png jpe?g gif webp avif bmp tiff? ico woff2? [ot]tf eot
  mp[34] m4a webm ogg wav flac aac mov pdf glsl wasm node`.replaceAll(/\s+/g, '|')

/** A data file with any query, or any file with a query such as Vite's `?raw`. */
const ASSET = new RegExp(
  `\\.(?:${ASSET_EXTENSIONS})(?:$|\\?)|[?&](?:raw|url|worker|sharedworker)(?:$|&)`,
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
export const IMPORT_METHODS = words(
  'importActual importMock requireActual requireMock createMockFromModule genMockFromModule',
)

/** Methods of `vi` and `jest` that put the real module back. */
export const UNMOCK_METHODS = words('unmock doUnmock dontMock deepUnmock')

/** Methods of `vi` and `jest` that replace a module. */
export const MOCK_METHODS = words('mock doMock setMock unstable_mockModule')

const PLATFORM_GLOBALS = words(`
  require module exports __dirname __filename document navigator location history
  localStorage sessionStorage customElements getComputedStyle matchMedia requestAnimationFrame
  setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate queueMicrotask
  structuredClone atob btoa performance fetch crypto
  Node Element Document Window Image DOMParser FileReader Storage WebSocket XMLHttpRequest
  $state $derived $effect $inspect`)

/** Whether a global is a known one of JavaScript, Node, the DOM, Svelte or the runner. */
export function isHarmlessGlobal(name: string): boolean {
  return (
    // What a preloaded script assigns is enumerable, unlike nearly all that is built in.
    Object.getOwnPropertyDescriptor(globalThis, name)?.enumerable === false ||
    HARMLESS_API.has(name) ||
    PLATFORM_GLOBALS.has(name) ||
    /^(?:(?:HTML|SVG)\w*Element|[A-Z]\w+(?:Event|Observer))$/.test(name)
  )
}

/** The set of the blank-separated words in a text. */
export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/))
}
