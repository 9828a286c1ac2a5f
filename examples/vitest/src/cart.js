/**
 * @param {number[]} prices
 * @returns {number}
 */
export function total(prices) {
  return Math.round(prices.reduce((sum, price) => sum + price, 0) * 100) / 100
}
