import type { RunnerTestFile } from 'vitest'
import type { Reporter, TestModule, TestRunResult, TestSpecification, Vitest } from 'vitest/node'
import { TestFilterError } from '#core'

type Specs = TestSpecification[]

/** The private parts of Vitest that we rely on. They are the same from 3.2 to 5. */
export interface Internals {
  readonly reporters: Reporter[]
  readonly closingPromise?: Promise<void>
  readonly _onFilterWatchedSpecification: ((spec: TestSpecification) => boolean)[]
  readonly filenamePattern?: string[]
  readonly configOverride: { readonly testNamePattern?: RegExp }
  readonly specifications: {
    filterTestsBySource(specs: Specs): Promise<Specs>
    getRelevantTestSpecifications(filters?: string[]): Promise<Specs>
  }
  readonly pool?: Record<
    'runTests' | 'collectTests',
    (specs: Specs, invalidates?: string[]) => Promise<void>
  >
  runFiles(specs: Specs, allTestsRun: boolean): Promise<TestRunResult>
  report(event: string, ...parameters: unknown[]): Promise<void>
}

export function internalsOf(vitest: Vitest): Internals {
  return vitest as unknown as Internals
}

export function taskOf(module: TestModule): RunnerTestFile {
  return (module as unknown as { task: RunnerTestFile }).task
}

type Method = (...parameters: never[]) => unknown

/** Puts a wrapper in a method's place. Without the method, nothing would be filtered, so that is an error. */
export function wrap<Owner extends object, Key extends keyof Owner & string>(
  owner: Owner | undefined,
  key: Key,
  wrapper: (original: Extract<Owner[Key], Method>) => Owner[Key],
): void {
  const original = owner?.[key]
  if (!owner || typeof original !== 'function') {
    throw new TestFilterError(
      `testfilter: the hook into Vitest's ${key} did not take hold: this version of Vitest is not supported`,
    )
  }
  owner[key] = wrapper(original.bind(owner) as Extract<Owner[Key], Method>)
}
