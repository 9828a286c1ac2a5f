export type * from './host.js'
export { createScanner } from './scanner.js'
export { findComputedConditions, readExportConditions } from './api/conditions.js'
export { packageOf } from './installed.js'
