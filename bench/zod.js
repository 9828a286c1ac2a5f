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
export function benchZod({ runners, rounds }) {
  for (const runner of runners) {
    const folder = prepareZod(runner, 'bench')
    const { bare, ours } = commandsOf(runner, folder)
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
    compare(`${runner}: zod, by one title, beside -t`, folder, rounds ?? 2, [
      { label: 'bare -t', args: named },
      ...preParse,
      { label: 'by name, no cache', args: ours, env, targets },
    ])
    const beside = 'bare, given the files'
    const [cold, cached] = runner === 'vitest' ? [1.4, 1.15] : [1.8, 1.25]
    compare(`${runner}: zod, by one title`, folder, rounds ?? 7, [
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
}
