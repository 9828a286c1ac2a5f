// What the commands and benchmarks use. It is apart from `internal.ts`, so that no test run loads it.
export * from './platform/collections.js'
export { manifestIn, packageNameOf, type Manifest } from './platform/manifest.js'
export { isInside, realPath, relativePath } from './platform/paths.js'
export {
  firstFew,
  firstLine,
  formatNumber,
  plural,
  printable,
  quote,
} from './platform/printable.js'
export { formatPlace, messageOf, ConfigErrors, TestFilterError } from './platform/errors.js'
export {
  canEncode,
  decodeText,
  encodeText,
  LARGEST_FILE,
  LINE_END,
  readText,
  UTF8,
  type Encoding,
  type TextFile,
} from './platform/text.js'
export { refuseReadOnly, writeAtomically } from './platform/write-atomically.js'
export { ERROR_TITLE } from './model/cause.js'
export * from './model/description.js'
export { Expectations } from './model/expectations.js'
export { orderingBy } from './model/ordering.js'
export { mayMatch } from './model/possible-test.js'
export type { SuiteError, TestOutcome } from './model/protocol.js'
export { errorHolds, reasonOf } from './model/reason.js'
export { namesError, parseSelector } from './model/selectors/parse.js'
export { MARK } from './model/selectors/pasted.js'
export { PathParser } from './model/selectors/path-pattern.js'
export { printSelector, printTitle } from './model/selectors/print.js'
export { SegmentTrie } from './model/selectors/segment-trie.js'
export {
  reaches,
  starPattern,
  textOf,
  type Segment,
  type Wildcard,
} from './model/selectors/segment.js'
export { splitSelector } from './model/selectors/split.js'
export * from './rules/active-rules.js'
export { parseCondition, type Environment, type RunnerName } from './rules/condition.js'
export { parseExpression } from './rules/expressions/parse.js'
export {
  expectationAmong,
  liesInside,
  RANK,
  undoes,
  type Hit,
  type Verdict,
} from './rules/precedence.js'
export { FileRules, RuleIndex } from './rules/rule-index.js'
export {
  EFFECTS,
  nameRule,
  ruleKey,
  ruleText,
  type Effect,
  type KeyPath,
  type Rule,
} from './rules/rule.js'
export { givesTurns } from './rules/scheduler.js'
export {
  findConfig,
  folderOfConfig,
  foldersUp,
  LOCAL_FILE,
  packageFolder,
} from './config/discover.js'
export { contentOf, type FileContent } from './config/file-content.js'
export { ENTRY_LINE } from './config/formats/entry-line.js'
export { blankComments } from './config/formats/json.js'
export { formatOf, sectionsOf } from './config/formats/sections.js'
export { loadSettings, type Settings } from './config/settings.js'
export type { VariableName } from './config/variables.js'
export { endedIn, suspectsIn, type Entry, type Suspect } from './hangs/journal.js'
export { expectationOf } from './run/decide.js'
export type { Omission } from './run/gates/gate.js'
export { hitsOn, verdictOn } from './run/gates/rule-gate.js'
export { miscounts } from './run/miscounts.js'
export {
  activeRulesIn,
  brokenSuites,
  describe,
  failureMessageOf,
  inStableOrder,
  rulesIn,
  willRun,
  type FileRecord,
  type RuleRecord,
  type RunRecord,
  type TestRecord,
} from './run/record.js'
export type { Culprit, FinishedFile, Resumption } from './run/resume.js'
export * from './run/run-options.js'
export type { RunnerInfo } from './run/runner-info.js'
export { dealByDuration, durationKey, readDurations } from './run/shards.js'
export { mayServeUnseenFiles, namesAnyFile } from './run/unseen-files.js'
export { bothOf, conditionFor, narrowed } from './results/conditions.js'
export { elsewhere, isShared, mayServeOtherFiles } from './results/elsewhere.js'
export * from './results/environment.js'
export { judgeRules } from './results/judge.js'
export * from './results/table.js'
export { ownEnding, rulesAt } from './results/usage.js'
export * from './report/annotations.js'
export { miscountText, notesOf } from './report/failure.js'
export {
  reportedLists,
  reportedNode,
  reportOf,
  reportText,
  withFilePaths,
  type Report,
} from './report/json-report.js'
export { mendedRules } from './report/mended.js'
export { NearMisses, type NearMiss } from './report/near-miss.js'
export { isWholeRun, judgeEmptiness } from './report/nothing-left.js'
export type { ReportedFile, ReportedTest } from './report/reported-file.js'
export {
  reportedRule,
  ruleReader,
  type ReportedRule,
  type RuleReader,
} from './report/reported-rule.js'
export { suggestionsFor } from './report/suggestions.js'
export * from './report/summary.js'
export * from './report/tally.js'
export { runningTree, treeOf } from './report/test-tree.js'
export * from './report/warning.js'
