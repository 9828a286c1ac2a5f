import type { TestProject } from 'vitest/node'
import { pluginsOf } from './plugin-api.js'

/** Runs only where Vitest called no `configureVitest` of ours. */
export default async function setup({ vitest }: TestProject): Promise<void> {
  await pluginsOf(vitest).flat()[0]?.attachLate(vitest)
}
