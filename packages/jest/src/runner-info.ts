// Tells the core about this run of Jest, its files and its end.
import type { AggregatedResult, Test } from '@jest/test-result'
import type { Config } from '@jest/types'
import type { FileRef, RunEnding, RunnerInfo } from '#core'
import type { SequencerOptions } from './internals.js'

export function isWatching({ watch, watchAll }: Config.GlobalConfig): boolean {
  return watch || watchAll
}

export function runnerInfoOf(
  { globalConfig: config, contexts }: SequencerOptions,
  version: string,
): RunnerInfo {
  const { testPathPattern } = config as { testPathPattern?: string }
  const hasPaths =
    Boolean(testPathPattern) ||
    // A program that calls `runCLI` may leave it out.
    (config.nonFlagArgs?.length ?? 0) > 0 ||
    (config.testPathPatterns?.patterns.length ?? 0) > 0
  const followsChanges = config.onlyChanged || config.lastCommit || config.findRelatedTests
  const skipsProjects = (config.projects?.length ?? 0) > contexts.length
  return {
    runner: 'jest',
    version,
    runnerRoot: config.rootDir,
    projectRoots: contexts.map((context) => context.config.rootDir),
    seesAllFiles: !(hasPaths || followsChanges || skipsProjects || config.filter),
    onlyLists: config.listTests || config.collectTests,
    isWatching: isWatching(config),
    configs: contexts.map((context) => context.config.id),
    testFilter: config.testNamePattern || undefined,
    narrowsTests: Boolean(config.testNamePattern),
    followsHistory: followsChanges || config.onlyFailures,
    allowsEmpty:
      config.passWithNoTests || followsChanges || config.onlyFailures || isWatching(config),
    shard: config.shard && { index: config.shard.shardIndex, count: config.shard.shardCount },
    shuffles: { tests: config.randomize },
  }
}

export function refOf({ path, context }: Test): FileRef {
  return {
    file: path,
    projectId: context.config.id,
    config: context.config.id,
    project: context.config.displayName?.name,
    projectRoot: context.config.rootDir,
    scanner: async (options) => (await import('./scan-host.js')).scannerFor(context, options),
  }
}

export function endingOf(
  { success, wasInterrupted, snapshot }: AggregatedResult,
  reporterErrors: readonly string[],
): RunEnding {
  const obsolete = (snapshot.didUpdate ? [] : snapshot.filesRemovedList).map(
    (file) => `Obsolete snapshot file ${file}. To remove it, run Jest with -u`,
  )
  const errors = success ? [] : [...obsolete, ...reporterErrors]
  return { success, errors, isCutShort: wasInterrupted }
}
