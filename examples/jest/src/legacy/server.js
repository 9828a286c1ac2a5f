/** @returns {{ orders: string[] }} */
function connect() {
  throw new Error('the order server cannot be reached')
}

module.exports = { connect }
