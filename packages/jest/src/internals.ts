import { createRequire } from 'node:module'
import type { Config } from '@jest/types'

const require = createRequire(import.meta.url)
const RUNNING_JEST =
  /[\\/](?:@jest[\\/]core|jest-config|jest-runner)[\\/]build[\\/](?:index|testWorker)\.js$/

/**
 * One of the packages of the Jest that is running. They are no dependencies of ours, and under pnpm
 * not of the user's either, so they are reached from a part of Jest that is already loaded.
 */
export function jestModule<Exports>(name: string): Exports {
  for (const anchor of Object.keys(require.cache).filter((file) => RUNNING_JEST.test(file))) {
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
