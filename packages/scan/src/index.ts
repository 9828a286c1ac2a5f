export type * from './host.js'
export { createScanner } from './scanner.js'
