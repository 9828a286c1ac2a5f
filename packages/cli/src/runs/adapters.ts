// The runners that the commands know. A new runner is one more entry in the list.
import type { Adapter } from '#core'
import type { RunnerName } from '#core/commands'
import { adapter as jest } from '#jest'
import { adapter as vitest } from '#vitest'

export const ADAPTERS: readonly Adapter[] = [vitest, jest]

export function adapterFor(runner: RunnerName): Adapter {
  return ADAPTERS.find(({ name }) => name === runner) as Adapter
}

/** The runner that a fallback leaves its files to. */
export function otherAdapter(fallback: RunnerName): Adapter {
  return ADAPTERS.find(({ name }) => name !== fallback) as Adapter
}
