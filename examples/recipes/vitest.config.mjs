import { testFilter } from 'testfilter/vitest'
import { defineConfig } from 'vitest/config'

// With globals, the same test files serve both runners.
export default defineConfig({
  plugins: [testFilter()],
  test: { globals: true, reporters: ['verbose'] },
})
