import { fileURLToPath } from 'node:url'
import type { TestProject, TestSpecification, Vitest } from 'vitest/node'
import type { FileId, FileRef, RunContext } from '#core'
import { allowOurFiles } from './browser.js'
import { SETTINGS, type Settings } from './channel.js'
import { internalsOf } from './internals.js'

const pathOf = (file: string): string =>
  fileURLToPath(new URL(file, import.meta.url)).replaceAll('\\', '/')
const RUNNER = pathOf('worker/runner.js')

/** Gets our side into the project's workers. Browser mode ignores `runner`, but loads setup files. */
export function prepareProject(project: TestProject): void {
  const { config } = project
  allowOurFiles(project)
  if (config.runner === RUNNER) return
  const settings: Settings = {
    runner: config.runner ?? undefined,
    passWithNoTests: config.passWithNoTests === true,
  }
  project.provide(SETTINGS as never, settings as never)
  config.runner = RUNNER
  if (!config.browser.enabled) return
  const isOlder = /^(?:3|4\.0)\./.test(project.vitest.version)
  config.setupFiles = [
    pathOf(`worker/browser-setup${isOlder ? '-before-4.1' : ''}.js`),
    ...config.setupFiles,
  ]
}

export function idOf(project: string, file: string, isTypecheck?: boolean): FileId {
  return { file, projectId: isTypecheck ? `${project}\0typecheck` : project }
}

export function refOf({ project, moduleId, pool }: TestSpecification): FileRef {
  const isTypecheck = pool === 'typescript'
  const ref = { ...idOf(project.name, moduleId, isTypecheck), project: project.name || undefined }
  if (isTypecheck) return { ...ref, opaque: 'typecheck' }
  return { ...ref, scanHost: async () => (await import('./scan-host.js')).createScanHost(project) }
}

/** `specs` are the files that Vitest offers to this run. */
export async function runContextOf(
  vitest: Vitest,
  specs: readonly TestSpecification[],
): Promise<RunContext> {
  const { config, projects } = vitest
  const found = await Promise.all(projects.map((project) => project.globTestFiles()))
  const total = found.reduce(
    (sum, { testFiles, typecheckTestFiles }) => sum + testFiles.length + typecheckTestFiles.length,
    0,
  )
  const pattern = internalsOf(vitest).configOverride.testNamePattern ?? config.testNamePattern
  return {
    runner: 'vitest',
    runnerRoot: config.root,
    projectRoots: projects.map((project) => project.config.root),
    seesAllFiles: specs.length >= total && [config.project ?? []].flat().length === 0,
    narrowsTests:
      Boolean(pattern || config.tagsFilter?.length) ||
      specs.some(({ testLines }) => testLines?.length),
    allowsEmpty: Boolean(
      config.passWithNoTests || config.watch || config.changed || config.related,
    ),
    isShard: Boolean(config.shard),
    shuffles: {
      files: config.sequence.sequencer.name === 'RandomSequencer',
      tests: projects.some((project) => project.config.sequence.shuffle === true),
    },
  }
}
