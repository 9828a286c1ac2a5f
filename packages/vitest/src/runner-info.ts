// Describes a run of Vitest, and each of its files, to the core.
import type { TestSpecification, Vitest } from 'vitest/node'
import type { FileId, FileRef, RunnerInfo } from '#core'
import { internalsOf } from './internals.js'
import { isLastFailed } from './last-failed.js'

export function idOf(project: string, file: string, isTypecheck?: boolean): FileId {
  return { file, projectId: isTypecheck ? `${project}\0typecheck` : project }
}

export function refOf({ project, moduleId, pool }: TestSpecification): FileRef {
  const isTypecheck = pool === 'typescript'
  return {
    ...idOf(project.name, moduleId, isTypecheck),
    project: project.name || undefined,
    config: configOf(project.vitest),
    projectRoot: project.config.root,
    opaque: isTypecheck ? 'typecheck' : undefined,
    scanner: async (options) => (await import('./scan-host.js')).scannerFor(project, options),
  }
}

function configOf({ vite }: Vitest): string {
  return vite.config.configFile ?? ''
}

/** `specs` are the files that Vitest offers to this run. */
export async function runnerInfoOf(
  vitest: Vitest,
  specs: readonly TestSpecification[],
): Promise<RunnerInfo> {
  const { config, projects } = vitest
  const found = await Promise.all(projects.map((project) => project.globTestFiles()))
  const total = found.reduce(
    (sum, { testFiles, typecheckTestFiles }) => sum + testFiles.length + typecheckTestFiles.length,
    0,
  )
  const override = internalsOf(vitest).configOverride.testNamePattern
  const testFilters = [config, ...projects.map((project) => project.config)].flatMap((own) =>
    [(override ?? own.testNamePattern)?.source ?? [], own.tagsFilter ?? []].flat(),
  )
  const followsChanges = Boolean(config.changed || config.related)
  return {
    runner: 'vitest',
    version: vitest.version,
    runnerRoot: config.root,
    projectRoots: projects.map((project) => project.config.root),
    isWatching: config.watch,
    configs: [configOf(vitest)],
    testFilter: [...new Set(testFilters)].join(' ') || undefined,
    seesAllFiles:
      specs.length >= total && !followsChanges && [config.project ?? []].flat().length === 0,
    narrowsTests: testFilters.length > 0 || isLastFailed(vitest) || specs.some(picksTests),
    followsHistory: followsChanges || isLastFailed(vitest),
    allowsEmpty: Boolean(
      config.passWithNoTests || config.watch || followsChanges || isLastFailed(vitest),
    ),
    shard: config.shard,
    shuffles: {
      files: config.sequence.sequencer.name === 'RandomSequencer',
      tests: projects.some((project) => project.config.sequence.shuffle === true),
    },
  }
}

/** An editor's click on a test, or a line in a path argument. */
function picksTests(spec: TestSpecification): boolean {
  const { testLines, testIds, testTagsFilter, testNamePattern } = spec
  return Boolean(testLines?.length || testIds?.length || testTagsFilter?.length || testNamePattern)
}
