// What `--onlyChanged` does not know: that test files depend on our config.
import type { Test, TestContext } from '@jest/test-result'
import { withPlainGit, type Run } from '#core'
import { jestModule, type SequencerOptions } from './internals.js'

interface ChangedFiles {
  getChangedFilesForRoots(roots: string[], how: object): Promise<{ changedFiles: Set<string> }>
}

interface Core {
  SearchSource: new (context: TestContext) => { isTestFilePath(path: string): boolean }
}

/** Adds the test files whose rules have changed. Jest's own search sees no change outside `roots`. */
export async function withChangedRules(
  tests: Test[],
  run: Run,
  { globalConfig, contexts }: SequencerOptions,
): Promise<Test[]> {
  const { onlyChanged, lastCommit, changedSince, changedFilesWithAncestor } = globalConfig
  if (!onlyChanged) return tests
  const { changedFiles } = await withPlainGit(() =>
    jestModule<ChangedFiles>('jest-changed-files').getChangedFilesForRoots([run.settings.root], {
      lastCommit,
      changedSince,
      withAncestor: changedFilesWithAncestor,
      includePaths: [],
    }),
  )
  const isGoverned = run.governedBy([...changedFiles])
  const { SearchSource } = jestModule<Core>('@jest/core')
  return (contexts as TestContext[]).flatMap((context) => {
    if (!isGoverned(context.config.rootDir)) return tests.filter((test) => test.context === context)
    const source = new SearchSource(context)
    const paths = context.hasteFS.getAllFiles().filter((path) => source.isTestFilePath(path))
    return paths.map((path) => ({ context, path }))
  })
}
