import { existsSync } from 'node:fs'

/**
 * `SCANNER` is the path of the barcode scanner's device file, which is there while it is plugged in.
 *
 * @returns {boolean}
 */
export default function hasScanner() {
  return existsSync(process.env.SCANNER ?? '')
}
