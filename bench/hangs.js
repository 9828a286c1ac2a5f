// What `hangAfter` costs on zod's suite, and what `baseline` pays for tests that loop or exit.
import assert from 'node:assert/strict'
import { appendFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { BARE_CONFIG, binOf, prepareZod } from '../examples/zod/prepare.js'
import { timed } from './baseline.js'
import { compare } from './compare.js'
import { commandsOf } from './measure.js'
import { showSpread, spreadOf, verdict } from './spread.js'

const TARGET = { watched: 1.05, bareRuns: 2 }
const FILES = ['array', 'map', 'number', 'object', 'string', 'tuple']
/** Each loop is waited for twice, for this long: the runner's default timeout, and `hangAfter`. */
const [TIMEOUT, HANG_AFTER] = [5, 1]

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchHangs({ runners, rounds = 3 }) {
  for (const runner of runners) {
    const zod = prepareZod(runner, 'bench-hangs')
    const { ours } = commandsOf(runner, zod)
    compare(`${runner}: all of zod`, zod, rounds, [
      { label: 'not watched', args: ours },
      {
        label: 'hangAfter',
        args: ours,
        env: { TESTFILTER_HANG_AFTER: '60s' },
        targets: [{ beside: 'not watched', most: TARGET.watched, byCpu: true }],
      },
    ])
    benchCulprits(runner, zod, rounds)
  }
}

function benchCulprits(runner, zod, rounds) {
  const bare = [binOf(runner, zod), ...(runner === 'jest' ? ['--ci'] : ['run'])]
  const command = [binOf('testfilter', zod), 'baseline', '--runner', runner]
  const baseline = () => {
    const { seconds } = timed([...command, '--hang-after', `${HANG_AFTER}s`], zod)
    const text = readFileSync(join(zod, 'known-issues.txt'), { encoding: 'utf8', flag: 'a+' })
    return { seconds, rules: text.split('\n').filter((line) => /^[!{]/.test(line)) }
  }
  const repeat = (run) => Array.from({ length: rounds }, run)
  const bareTime = spreadOf(
    repeat(() => timed([...bare, '--config', BARE_CONFIG[runner]], zod).seconds),
  ).median
  const before = baseline().rules

  for (const [at, name] of FILES.entries()) {
    const body = at % 2 ? 'for (;;);' : '(process as any).reallyExit(3)'
    appendFileSync(
      join(zod, `src/v4/classic/tests/${name}.test.ts`),
      `\ntest("planted", () => { ${body} });\n`,
    )
  }
  const runs = repeat(baseline)
  for (const { rules } of runs) {
    assert.deepEqual(
      rules.filter((rule) => !rule.includes('> planted')),
      before,
    )
    assert.equal(rules.length, before.length + FILES.length)
  }
  const waiting = (FILES.length / 2) * 2 * (TIMEOUT + HANG_AFTER)
  const ratio = spreadOf(runs.map(({ seconds }) => (seconds - waiting) / bareTime))
  console.log(`\n${runner}: baseline with three loops and three exits; no other test is lost`)
  console.log(
    `      ${showSpread(ratio, 2)} bare runs, less ${waiting} s of waiting; ${verdict(ratio.median, TARGET.bareRuns)}`,
  )
}
