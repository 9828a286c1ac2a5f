// What the adapters use beside the tests. None of it needs Node, so it runs in browsers too.
export { causesOf, NO_TEST_IN_FILE, thrownParts } from './errors/causes.js'
export { Expectations } from './expectations/expectations.js'
export { snapshotUpdateUnder, type SnapshotUpdate } from './expectations/snapshot-update.js'
export type * from './run/protocol.js'
