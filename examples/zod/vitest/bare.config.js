// The tests import `zod` by name. This condition of its manifest leads to the sources.
const resolve = { conditions: ['@zod/source'] }

export default { resolve, ssr: { resolve }, test: { include: ['src/**/*.test.ts'] } }
