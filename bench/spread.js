/** @typedef {{ median: number, min: number, max: number }} Spread */

/**
 * @param {number[]} values
 * @returns {Spread}
 */
export function spreadOf(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
  return { median, min: sorted[0], max: sorted.at(-1) }
}

/**
 * @param {Spread} spread
 * @param {number} digits
 * @returns {string}
 */
export function showSpread({ median, min, max }, digits) {
  return `${median.toFixed(digits)} (${min.toFixed(digits)} to ${max.toFixed(digits)})`
}

/**
 * The geometric mean of ratios, with its 95% confidence interval as `min` and `max`.
 *
 * @param {number[]} ratios
 * @returns {Spread}
 */
export function intervalOf(ratios) {
  const logs = ratios.map(Math.log)
  const freedom = logs.length - 1
  const mean = logs.reduce((sum, log) => sum + log, 0) / logs.length
  const variance = logs.reduce((sum, log) => sum + (log - mean) ** 2, 0) / freedom
  // Student's t, to within 2% from four degrees of freedom on.
  const t = 1.96 + 2.37 / freedom + 2.82 / freedom ** 2
  const margin = t * Math.sqrt(variance / logs.length)
  return { median: Math.exp(mean), min: Math.exp(mean - margin), max: Math.exp(mean + margin) }
}

/**
 * @param {number} value
 * @param {number} most
 * @returns {string}
 */
export function verdict(value, most) {
  return `target ${most}: ${value <= most ? 'met' : 'missed'}`
}
