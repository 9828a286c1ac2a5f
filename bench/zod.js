// One title in zod's suite.
import { prepareZod } from '../examples/zod/prepare.js'
import { compare } from './compare.js'
import { commandsOf } from './measure.js'

const ZOD_TITLE = 'tuple with rest schema'
const ZOD_FILES = ['src/v3/tests/tuple.test.ts', 'src/v4/classic/tests/tuple.test.ts']

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchZod({ runners, rounds = 7 }) {
  for (const runner of runners) {
    const { folder, named, cold } = prepare(runner)
    const beside = 'bare, given the files'
    const [most, mostCached] = runner === 'vitest' ? [1.4, 1.1] : [1.8, 1.2]
    compare(`${runner}: zod, by one title`, folder, rounds, [
      { label: beside, args: [...named, ...ZOD_FILES] },
      { ...cold, targets: [{ beside, most }] },
      {
        ...cold,
        label: 'by name, cached',
        targets: [{ beside, most: mostCached }],
        keepsScanCache: true,
      },
    ])
  }
}

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchZodBesideT({ runners, rounds = 2 }) {
  for (const runner of runners) {
    const { folder, named, cold } = prepare(runner)
    const preParse =
      runner === 'vitest'
        ? [{ label: 'bare -t, preParse', args: [...named, '--experimental.preParse'] }]
        : []
    const targets = [
      { beside: 'bare -t', faster: runner === 'vitest' ? 12 : 6 },
      ...preParse.map(({ label }) => ({ beside: label, faster: 1 })),
    ]
    compare(`${runner}: zod, by one title, beside -t`, folder, rounds, [
      { label: 'bare -t', args: named },
      ...preParse,
      { ...cold, targets },
    ])
  }
}

/**
 * @param {import('./run.js').Runner} runner
 * @returns {{ folder: string, named: string[], cold: import('./measure.js').Side }}
 */
function prepare(runner) {
  const folder = prepareZod(runner, 'bench')
  const { bare, ours } = commandsOf(runner, folder)
  const cold = { label: 'by name, no cache', args: ours, env: { TESTFILTER: `#${ZOD_TITLE}` } }
  return { folder, named: [...bare, '-t', ZOD_TITLE], cold }
}
