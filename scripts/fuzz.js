// The core's property tests, many more times than `npm test` runs them and from a new seed.
import { spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { join } from 'node:path'

const CORE = join(import.meta.dirname, '../packages/core')
const FUZZ_RUNS = process.env.FUZZ_RUNS || '20000'
const FUZZ_SEED = process.env.FUZZ_SEED || String(randomInt(1, 2 ** 31))

console.log(`To repeat this run: FUZZ_RUNS=${FUZZ_RUNS} FUZZ_SEED=${FUZZ_SEED} npm run fuzz`)
const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)],
  { cwd: CORE, stdio: 'inherit', env: { ...process.env, FUZZ_RUNS, FUZZ_SEED } },
)
process.exitCode = status ?? 1
