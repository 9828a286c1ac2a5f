// Forty small files, where a runner's own start is most of the time.
import { join } from 'node:path'
import { prepareZod } from '../examples/zod/prepare.js'
import { compare } from './compare.js'
import { commandsOf } from './measure.js'
import { writePlainSuite } from './plain-suite.js'

const PLAIN_TITLE = 'case 17-3 holds'

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchPlain({ runners, rounds }) {
  for (const runner of runners) {
    const folder = join(prepareZod(runner, 'bench'), '../plain')
    const { bare, ours } = commandsOf(runner, folder)
    writePlainSuite(folder, runner)
    const env = { TESTFILTER: `#${PLAIN_TITLE}` }
    const targets = [{ beside: 'bare, given the file and -t', most: 1.3 }]
    compare(`${runner}: one test among 40 plain files`, folder, rounds ?? 9, [
      {
        label: 'bare, given the file and -t',
        args: [...bare, 'src/file-17.test.js', '-t', PLAIN_TITLE],
      },
      { label: 'by name, no cache', args: ours, env, targets },
      { label: 'by name, cached', args: ours, env, targets, keepsScanCache: true },
    ])
    compare(`${runner}: all 40 plain files`, folder, rounds ?? (runner === 'jest' ? 24 : 12), [
      { label: 'bare', args: bare },
      { label: 'four rules', args: ours, targets: [{ beside: 'bare', most: 1.02, byCpu: true }] },
    ])
    const entries = (/** @type {string} */ kind) => ({
      label: `20,000 entries as ${kind}`,
      args: ours,
      env: { TESTFILTER_CONFIG: `entries.${kind}` },
      targets:
        kind === 'txt'
          ? []
          : [{ beside: '20,000 entries as txt', most: kind === 'lines' ? 1.15 : 1.2 }],
    })
    compare(
      `${runner}: all 40 plain files, with long lists`,
      folder,
      rounds ?? (runner === 'jest' ? 5 : 3),
      [
        { label: 'bare', args: bare },
        ...['txt', 'lines', 'yaml', 'json'].map(entries),
        {
          label: '50,000 stale rules',
          args: ours,
          env: { TESTFILTER_CONFIG: 'stale.txt' },
          targets: [{ beside: 'bare', most: 1.15, megabytes: 100 }],
        },
      ],
    )
  }
}
