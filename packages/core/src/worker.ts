// What the adapters use beside the tests. None of it needs Node, so it runs in browsers too.
export { causesOf, NO_TEST_IN_FILE, ownMessage, teardownText, thrownParts } from './model/thrown.js'
export { errorHolds, reasonOf } from './model/reason.js'
export { firstLine } from './platform/printable.js'
export {
  Expectations,
  raisedTimeout,
  snapshotUpdateUnder,
  type SnapshotUpdate,
} from './model/expectations.js'
export { keyNumbers, SharedKeys } from './model/shared-keys.js'
export type * from './model/protocol.js'
