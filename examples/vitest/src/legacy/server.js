/** @returns {{ orders: string[] }} */
export function connect() {
  throw new Error('the order server cannot be reached')
}
