import { testFilter } from 'testfilter/vitest'

export default { plugins: [testFilter()], test: { globals: true, include: ['*/*.test.mjs'] } }
