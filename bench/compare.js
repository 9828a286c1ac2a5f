import { measure } from './measure.js'
import { intervalOf, showSpread, spreadOf } from './spread.js'

/**
 * @typedef {import('./measure.js').Side} Side
 * @typedef {{ beside: string, most?: number, faster?: number, megabytes?: number, byCpu?: boolean }} Target
 * @typedef {Side & { targets?: Target[] }} Row
 */

/**
 * Measures the sides, and prints each one's time and its ratios to the others.
 *
 * @param {string} title
 * @param {string} folder
 * @param {number} rounds
 * @param {Row[]} sides
 * @returns {void}
 */
export function compare(title, folder, rounds, sides) {
  // Jest keeps what it has transformed, for each config. Vitest keeps nothing.
  const warmUp = title.startsWith('jest') ? sides : sides.slice(-1)
  const { tests, figures } = measure({ folder, sides, rounds, warmUp })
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
      if (Number.isNaN(ratio.median)) {
        console.log(`      CPU time beside "${beside}": not measured on this system`)
        continue
      }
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
