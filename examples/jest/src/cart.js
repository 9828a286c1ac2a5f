/**
 * @param {number[]} prices
 * @returns {number}
 */
function total(prices) {
  return Math.round(prices.reduce((sum, price) => sum + price, 0) * 100) / 100
}

module.exports = { total }
