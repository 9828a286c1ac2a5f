import { messageOf, type Problems } from '../platform/problem.js'
import type { Expression } from '../rules/expressions/parse.js'
import { loadExtension, type Extension } from './extension.js'

export type Probe = () => unknown

/** Calls each probe that one of `conditions` names, once. */
export async function runProbes(
  probes: ReadonlyMap<string, Extension>,
  conditions: readonly Expression[],
  problems: Problems,
): Promise<Map<string, boolean>> {
  const used = new Set(conditions.flatMap(({ terms }) => terms.map(({ name }) => name)))
  const answers = new Map<string, boolean>()
  await Promise.all(
    [...probes]
      .filter(([name]) => used.has(name))
      .map(([name, extension]) =>
        loadExtension(extension, problems, async (probe) => {
          if (typeof probe !== 'function') {
            throw new TypeError(`the probe "${name}" must have a function as its default export`)
          }
          try {
            answers.set(name, Boolean(await (probe as Probe)()))
          } catch (error) {
            throw new Error(`the probe "${name}" threw: ${messageOf(error)}`, { cause: error })
          }
        }),
      ),
  )
  return answers
}
