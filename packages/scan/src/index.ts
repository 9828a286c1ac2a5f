export type * from './host.js'
export { createScanner } from './scanner.js'
export { computedConditions, spelledConditions } from './api/conditions.js'
export { packageOf } from './installed.js'
