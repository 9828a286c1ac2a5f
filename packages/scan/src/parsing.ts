// Everything that needs the parser. It is imported on demand, so that a run works without it when
// all files are cached or the parser's binary is missing.
export { callRanges } from './syntax/call-ranges.js'
export { readFacts } from './walk/read-facts.js'
export { readPackage } from './evidence/read-package.js'
export { takesDone } from './syntax/done.js'
