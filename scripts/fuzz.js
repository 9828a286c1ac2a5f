// The property tests that need no runner, many more times than `npm test` runs them and from a new seed.
import { spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { join } from 'node:path'

const FUZZ_RUNS = process.env.FUZZ_RUNS || '20000'
const FUZZ_SEED = process.env.FUZZ_SEED || String(randomInt(1, 2 ** 31))

console.log(`To repeat this run: FUZZ_RUNS=${FUZZ_RUNS} FUZZ_SEED=${FUZZ_SEED} npm run fuzz`)
for (const name of ['core', 'cli']) {
  const { status } = spawnSync(
    process.execPath,
    ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)],
    {
      cwd: join(import.meta.dirname, '../packages', name),
      stdio: 'inherit',
      env: { ...process.env, FUZZ_RUNS, FUZZ_SEED },
    },
  )
  if (status !== 0) process.exitCode = 1
}
