// All that needs the parser. It is loaded on demand: a run that finds everything in the cache, or
// that has no binary of the parser, does without.
export { callRanges } from './syntax/call-ranges.js'
export { readFacts } from './walk/read-facts.js'
export { readPackage } from './evidence/read-package.js'
