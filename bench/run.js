// Usage: npm run bench -- [part...] [--runner jest|vitest] [--rounds N]
import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { benchApplication, benchApplicationBesideT, benchScale } from './application.js'
import { benchFrom, benchProof } from './baseline.js'
import { benchAgainst } from './against.js'
import { benchBisect } from './bisect.js'
import { benchCore } from './core.js'
import { benchFallback } from './fallback.js'
import { benchGrowth } from './growth.js'
import { benchHangs } from './hangs.js'
import { benchHeap } from './heap.js'
import { benchInstructions } from './instructions.js'
import { benchPlain } from './plain.js'
import { benchReport } from './report.js'
import { benchTurns } from './turns.js'
import { benchZod, benchZodBesideT } from './zod.js'

/**
 * @typedef {'jest' | 'vitest'} Runner
 * @typedef {{ runners: Runner[], rounds?: number }} Options
 */

const PARTS = {
  zod: benchZod,
  'zod-t': benchZodBesideT,
  application: benchApplication,
  'application-t': benchApplicationBesideT,
  scale: benchScale,
  plain: benchPlain,
  turns: benchTurns,
  // It needs Valgrind.
  ...(process.platform === 'linux' && { instructions: benchInstructions }),
  heap: benchHeap,
  core: benchCore,
  baseline: benchProof,
  from: benchFrom,
  growth: benchGrowth,
  hangs: benchHangs,
  report: benchReport,
  against: benchAgainst,
  bisect: benchBisect,
  fallback: benchFallback,
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runner: { type: 'string' }, rounds: { type: 'string' } },
})
const parts = positionals.length > 0 ? positionals : Object.keys(PARTS)
const runners = ['vitest', 'jest'].filter((name) => name === (values.runner ?? name))
if (parts.some((part) => !Object.hasOwn(PARTS, part)) || runners.length === 0) {
  throw new Error(`choose from ${Object.keys(PARTS).join(', ')}, and --runner jest or vitest`)
}
const rounds = values.rounds === undefined ? undefined : Number(values.rounds)

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`)
for (const part of parts) await PARTS[part]({ runners, rounds })
