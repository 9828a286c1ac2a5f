// The parts of Jest that are not public, as far as the main process needs them.
import { createRequire } from 'node:module'
import type { Config } from '@jest/types'

const require = createRequire(import.meta.url)
/** Workers load no `@jest/core`. Jest 27 and older call its entry `jest.js`. */
const RUNNING_JEST = [
  /[\\/]@jest[\\/]core[\\/]build[\\/](?:index|jest)\.js$/,
  /[\\/](?:jest-config|jest-runner)[\\/]build[\\/](?:index|testWorker)\.js$/,
]

/**
 * One of the packages of the Jest that is running. They are no dependencies of ours, and under pnpm
 * not of the user's either, so they are reached from a part of Jest that is already loaded.
 */
export function jestModule<Exports>(name: string): Exports {
  const loaded = Object.keys(require.cache)
  for (const anchor of RUNNING_JEST.flatMap((part) => loaded.filter((file) => part.test(file)))) {
    const fromJest = createRequire(anchor)
    try {
      fromJest.resolve(name)
    } catch {
      continue
    }
    return fromJest(name) as Exports
  }
  throw new Error(
    `testfilter cannot find Jest's package ${name}: this version of Jest is not supported`,
  )
}

interface Core {
  SearchSource?: { prototype: object }
  createTestScheduler(config: object, context: object): Promise<{ _dispatcher?: object }>
}

interface Transform {
  createScriptTransformer(
    config: Config.ProjectConfig,
  ): Promise<{ requireAndTranspileModule<T>(file: string): Promise<T> }>
}

/** Loads a `runner` or `testRunner` as Jest would have, through the project's transform. */
export async function loadAsJestDoes<Exported>(
  file: string,
  config: Config.ProjectConfig,
): Promise<Exported> {
  const transformer = await jestModule<Transform>('@jest/transform').createScriptTransformer(config)
  return transformer.requireAndTranspileModule<Exported>(file)
}

/** What Jest 30 gives a sequencer. */
export interface SequencerOptions {
  readonly globalConfig: Config.GlobalConfig
  readonly contexts: readonly { readonly config: Config.ProjectConfig }[]
}

/**
 * Jest 29 gives a sequencer nothing. Between the sequencer's constructor and its first call, though,
 * it searches each project for tests, and passes the global config to that search.
 */
export function overhearOptions(): () => SequencerOptions | undefined {
  let options: SequencerOptions | undefined
  wrap<{ _context: SequencerOptions['contexts'][number] }, Config.GlobalConfig>(
    jestModule<Core>('@jest/core').SearchSource?.prototype,
    'getTestPaths',
    (search, { _context: context }, globalConfig) => {
      options = { globalConfig, contexts: [...(options?.contexts ?? []), context] }
      return search()
    },
  )
  return () => options
}

/**
 * A reporter's error, such as a coverage threshold that is not met, fails the run but is nowhere in
 * its results. Only a scheduler leads to the class that asks the reporters for those.
 */
export async function overhearReporterErrors(listener: (errors: unknown[]) => void): Promise<void> {
  const core = jestModule<Core>('@jest/core')
  const { _dispatcher: dispatcher = {} } = await core.createTestScheduler({ reporters: [] }, {})
  wrap<unknown, unknown, unknown[]>(
    Object.getPrototypeOf(dispatcher) as object,
    'getErrors',
    (getErrors) => {
      const errors = getErrors()
      listener(errors)
      return errors
    },
  )
}

/** Jest runs a global teardown after its last call to us, inside the call that loads it. */
export async function aroundTeardowns(
  { globalConfig, contexts }: SequencerOptions,
  around: (tearDown: () => Promise<unknown>) => Promise<unknown>,
): Promise<void> {
  const configs = contexts.map(({ config }) => config)
  const files = [globalConfig, ...configs].flatMap(({ globalTeardown }) => globalTeardown ?? [])
  if (files.length === 0 || !configs[0]) return
  const transform = jestModule<Transform>('@jest/transform')
  wrap<unknown, string, Promise<unknown>>(
    Object.getPrototypeOf(await transform.createScriptTransformer(configs[0])) as object,
    'requireAndTranspileModule',
    (load, _, file) => (files.includes(file) ? around(load) : load()),
  )
}

type Method = (this: unknown, ...parameters: unknown[]) => unknown
const originals = new WeakMap<Method, Method>()

/** Hands each call of a method to `wrapper`, which replaces that of an earlier run. */
function wrap<Self, First, Result = unknown>(
  prototype: object | undefined,
  name: string,
  wrapper: (call: () => Result, self: Self, first: First) => Result,
): void {
  const methods = prototype as Record<string, Method> | undefined
  const current = methods?.[name]
  if (!methods || !current) return
  const original = originals.get(current) ?? current
  methods[name] = function (...parameters): unknown {
    const call = (): Result => original.apply(this, parameters) as Result
    return wrapper(call, this as Self, parameters[0] as First)
  }
  originals.set(methods[name], original)
}
