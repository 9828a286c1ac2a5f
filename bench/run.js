// Usage: npm run bench -- [core] [plain] [zod] [--runner jest|vitest] [--rounds N]
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { BARE_CONFIG, binOf, prepareZod } from '../examples/zod/prepare.js'
import { benchCore, printCore } from './core.js'
import { compare } from './measure.js'
import { writePlainSuite } from './plain-suite.js'
import { intervalOf, showSpread, spreadOf } from './spread.js'

/**
 * @typedef {import('./measure.js').Side} Side
 * @typedef {{ beside: string, most?: number, faster?: number, megabytes?: number, byCpu?: boolean }} Target
 * @typedef {Side & { targets?: Target[] }} Row
 */

const PARTS = ['core', 'plain', 'zod']
const ZOD_TITLE = 'tuple with rest schema'
const ZOD_FILES = ['src/v3/tests/tuple.test.ts', 'src/v4/classic/tests/tuple.test.ts']
const PLAIN_TITLE = 'case 17-3 holds'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runner: { type: 'string' }, rounds: { type: 'string' } },
})
const parts = positionals.length > 0 ? positionals : PARTS
const runners = ['vitest', 'jest'].filter((name) => name === (values.runner ?? name))
if (parts.some((part) => !PARTS.includes(part)) || runners.length === 0) {
  throw new Error(`choose from ${PARTS.join(', ')}, and --runner jest or vitest`)
}
const roundsOr = (/** @type {number} */ usual) => Number(values.rounds ?? usual)

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`)
if (parts.includes('core')) printCore(await benchCore({ rounds: roundsOr(7) }))
for (const runner of parts.some((part) => part !== 'core') ? runners : []) {
  const zod = prepareZod(runner, 'bench')
  const ours = [
    binOf(runner, zod),
    ...(runner === 'jest' ? ['--json'] : ['run', '--reporter=json']),
  ]
  const bare = [...ours, '--config', BARE_CONFIG[runner]]
  if (parts.includes('plain')) benchPlain(runner, join(zod, '../plain'), { bare, ours })
  if (parts.includes('zod')) benchZod(runner, zod, { bare, ours })
}

/**
 * @param {'jest' | 'vitest'} runner
 * @param {string} folder
 * @param {{ bare: string[], ours: string[] }} commands
 * @returns {void}
 */
function benchPlain(runner, folder, { bare, ours }) {
  writePlainSuite(folder, runner)
  const env = { TESTFILTER: `#${PLAIN_TITLE}` }
  const targets = [{ beside: 'bare, given the file and -t', most: 1.3 }]
  show(`${runner}: one test among 40 plain files`, folder, roundsOr(9), [
    {
      label: 'bare, given the file and -t',
      args: [...bare, 'src/file-17.test.js', '-t', PLAIN_TITLE],
    },
    { label: 'by name, no cache', args: ours, env, targets },
    { label: 'by name, cached', args: ours, env, targets, keepsScanCache: true },
  ])
  show(`${runner}: all 40 plain files`, folder, roundsOr(runner === 'jest' ? 24 : 12), [
    { label: 'bare', args: bare },
    { label: 'four rules', args: ours, targets: [{ beside: 'bare', most: 1.02, byCpu: true }] },
  ])
  const entries = (/** @type {string} */ kind) => ({
    label: `20,000 entries as ${kind}`,
    args: ours,
    env: { TESTFILTER_CONFIG: `entries.${kind}` },
    targets: kind === 'txt' ? [] : [{ beside: '20,000 entries as txt', most: 1.2 }],
  })
  show(
    `${runner}: all 40 plain files, with long lists`,
    folder,
    roundsOr(runner === 'jest' ? 5 : 3),
    [
      { label: 'bare', args: bare },
      ...['txt', 'yaml', 'json'].map(entries),
      {
        label: '50,000 stale rules',
        args: ours,
        env: { TESTFILTER_CONFIG: 'stale.txt' },
        targets: [{ beside: 'bare', most: 1.15, megabytes: 100 }],
      },
    ],
  )
}

/**
 * @param {'jest' | 'vitest'} runner
 * @param {string} folder
 * @param {{ bare: string[], ours: string[] }} commands
 * @returns {void}
 */
function benchZod(runner, folder, { bare, ours }) {
  const named = [...bare, '-t', ZOD_TITLE]
  const env = { TESTFILTER: `#${ZOD_TITLE}` }
  const preParse =
    runner === 'vitest'
      ? [{ label: 'bare -t, preParse', args: [...named, '--experimental.preParse'] }]
      : []
  const targets = [
    { beside: 'bare -t', faster: runner === 'vitest' ? 12 : 6 },
    ...preParse.map(({ label }) => ({ beside: label, faster: 1 })),
  ]
  show(`${runner}: zod, by one title, beside -t`, folder, roundsOr(2), [
    { label: 'bare -t', args: named },
    ...preParse,
    { label: 'by name, no cache', args: ours, env, targets },
  ])
  const beside = 'bare, given the files'
  const [cold, cached] = runner === 'vitest' ? [1.4, 1.15] : [1.8, 1.25]
  show(`${runner}: zod, by one title`, folder, roundsOr(7), [
    { label: beside, args: [...named, ...ZOD_FILES] },
    { label: 'by name, no cache', args: ours, env, targets: [{ beside, most: cold }] },
    {
      label: 'by name, cached',
      args: ours,
      env,
      targets: [{ beside, most: cached }],
      keepsScanCache: true,
    },
  ])
}

/**
 * @param {string} title
 * @param {string} folder
 * @param {number} rounds
 * @param {Row[]} sides
 * @returns {void}
 */
function show(title, folder, rounds, sides) {
  // Jest keeps what it has transformed, for each config. Vitest keeps nothing.
  const warmUp = title.startsWith('jest') ? sides : sides.slice(-1)
  const { tests, figures } = compare({ folder, sides, rounds, warmUp })
  console.log(
    `\n${title}: ${tests} passing on each side; median (least to most) of ${rounds} rounds`,
  )
  for (const [index, { label, seconds, megabytes, samples, cpu }] of figures.entries()) {
    console.log(
      `  ${label.padEnd(30)} ${showSpread(seconds, 2)} s, ${megabytes.median.toFixed(0)} MB`,
    )
    for (const { beside, most, faster, megabytes: allowed, byCpu } of sides[index].targets ?? []) {
      const other = figures.find((each) => each.label === beside)
      // Round by round, so that a machine whose speed drifts slows both sides alike.
      const ratio = byCpu
        ? intervalOf(cpu.map((time, round) => time / other.cpu[round]))
        : spreadOf(
            samples.map((time, round) =>
              faster ? other.samples[round] / time : time / other.samples[round],
            ),
          )
      const more = megabytes.median - other.megabytes.median
      const isMet =
        (faster ? ratio.median >= faster : ratio.median <= most) && more <= (allowed ?? Infinity)
      const found = faster
        ? `${showSpread(ratio, 1)} times faster than`
        : byCpu
          ? `${showSpread(ratio, 3)} times (mean and 95% interval) the CPU time of`
          : `${showSpread(ratio, 2)} times`
      const memory = allowed ? `, ${more.toFixed(0)} MB more` : ''
      console.log(
        `      ${found} "${beside}"${memory}; target ${faster ?? most}: ${isMet ? 'met' : 'missed'}`,
      )
    }
  }
}
