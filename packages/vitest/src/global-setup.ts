import type { TestProject } from 'vitest/node'
import type { PluginApi } from './plugin.js'

/** Runs only where Vitest called no `configureVitest` of ours. */
export default async function setup({ vitest, vite }: TestProject): Promise<void> {
  for (const { api } of vite.config.plugins) {
    await (api as { testfilter?: PluginApi } | undefined)?.testfilter?.attachLate(vitest)
  }
}
