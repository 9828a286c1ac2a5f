import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const core = (entry: string) => fileURLToPath(new URL(`../core/src/${entry}.ts`, import.meta.url))

// The tests reach into the core's sources too, and each class must exist once.
export default defineConfig({
  resolve: { alias: { '#core/commands': core('commands'), '#core': core('internal') } },
  test: { isolate: false, maxWorkers: '100%', testTimeout: 30_000 },
})
