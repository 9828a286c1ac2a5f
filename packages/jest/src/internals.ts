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
  overhear<{ _context: SequencerOptions['contexts'][number] }, Config.GlobalConfig>(
    ['@jest/core', 'SearchSource', 'getTestPaths'],
    ({ _context: context }, globalConfig) => {
      options = { globalConfig, contexts: [...(options?.contexts ?? []), context] }
    },
  )
  return () => options
}

/** A threshold that is not met fails the run, but is nowhere in its results. */
export function overhearCoverageErrors(listener: (message: string) => void): void {
  overhear<unknown, Error>(['@jest/reporters', 'CoverageReporter', '_setError'], (_, error) =>
    listener(error.message),
  )
}

type Method = (this: unknown, ...parameters: unknown[]) => unknown
const originals = new WeakMap<Method, Method>()

/** Tells `listener` of each call of a method. It replaces the listener of an earlier run. */
function overhear<Self, First>(
  [from, className, name]: [from: string, className: string, method: string],
  listener: (self: Self, first: First) => void,
): void {
  const methods =
    jestModule<Record<string, { prototype: Record<string, Method> }>>(from)[className]?.prototype
  const current = methods?.[name]
  if (!methods || !current) return
  const original = originals.get(current) ?? current
  methods[name] = function (...parameters): unknown {
    listener(this as Self, parameters[0] as First)
    return original.apply(this, parameters)
  }
  originals.set(methods[name], original)
}
