// What the adapters use beside the tests. None of it needs Node, so it runs in browsers too.
export { causesOf, NO_TEST_IN_FILE, thrownParts } from './model/thrown.js'
export { Expectations } from './model/expectations.js'
export { firstLine } from './platform/printable.js'
export { raisedTimeout, snapshotUpdateUnder, type SnapshotUpdate } from './model/expectations.js'
export type * from './model/protocol.js'
