import { testFilter } from 'testfilter/vitest'
import { defineConfig } from 'vitest/config'

export default defineConfig({ plugins: [testFilter()] })
