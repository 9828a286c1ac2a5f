import { fileURLToPath } from 'node:url'
import type { TestProject } from 'vitest/node'
import type { Run } from '#core'
import { allowOurFiles } from './browser.js'
import { SETTINGS, type Settings } from './channel.js'
import { launchOf } from './plugin-api.js'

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
    writesSnapshots: (launchOf(project.vitest)?.options.mode ?? 'run') === 'run',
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

/** Tells the project's workers what they must know of a run before they load a file. */
export function provideRun(project: TestProject, { settings }: Run): void {
  const provided = Reflect.get(project.getProvidedContext(), SETTINGS) as Settings
  const hasSlowRules = settings.rules.some(({ effect }) => effect === 'slow')
  project.provide(SETTINGS as never, { ...provided, hasSlowRules } as never)
}
