import type { Config } from '@jest/types'
import { TestFilterError, type RunContext } from '#core'
import { jestModule } from './internals.js'

interface Context {
  readonly config: Config.ProjectConfig
}

/** What Jest 30 gives a sequencer. */
export interface SequencerOptions {
  readonly globalConfig: Config.GlobalConfig
  readonly contexts: readonly Context[]
}

export type ShardOptions = NonNullable<Config.GlobalConfig['shard']>

interface SearchSource {
  readonly _context: Context
  getTestPaths(globalConfig: Config.GlobalConfig, ...rest: unknown[]): unknown
}

let searches: { globalConfig: Config.GlobalConfig; contexts: Context[] } | undefined
let isListening = false

/**
 * Jest 29 gives a sequencer nothing. Between the sequencer's constructor and its first call, though,
 * it searches each project for tests, and passes the global config to that search.
 */
export function overhearOptions(): () => SequencerOptions {
  searches = undefined
  if (!isListening) {
    isListening = true
    const { prototype } = jestModule<{ SearchSource: { prototype: SearchSource } }>(
      '@jest/core',
    ).SearchSource
    const { getTestPaths } = prototype as { getTestPaths: SearchSource['getTestPaths'] }
    prototype.getTestPaths = function (globalConfig, ...rest): unknown {
      searches ??= { globalConfig, contexts: [] }
      searches.contexts.push(this._context)
      return getTestPaths.call(this, globalConfig, ...rest)
    }
  }
  return (): SequencerOptions => {
    if (searches) return searches
    throw new TestFilterError(
      'testfilter: the hook into Jest did not take hold: this version of Jest is not supported',
    )
  }
}

export function isWatching({ watch, watchAll }: Config.GlobalConfig): boolean {
  return watch || watchAll
}

export function runContextOf({ globalConfig: config, contexts }: SequencerOptions): RunContext {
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
    runnerRoot: config.rootDir,
    projectRoots: contexts.map((context) => context.config.rootDir),
    seesAllFiles: !(hasPaths || followsChanges || skipsProjects || config.filter),
    narrowsTests: Boolean(config.testNamePattern),
    allowsEmpty:
      config.passWithNoTests || followsChanges || config.onlyFailures || isWatching(config),
    isShard: Boolean(config.shard),
    shuffles: { tests: config.randomize },
  }
}
