import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { TestProject } from 'vitest/node'
import { cacheFolder, writeAtomically, type Run } from '#core'
import { allowOurFiles } from './browser.js'
import { SETTINGS, type Settings } from './channel.js'
import { launchOf } from './plugin-api.js'

const pathOf = (file: string): string =>
  fileURLToPath(new URL(file, import.meta.url)).replaceAll('\\', '/')
const OUR_RUNNER = /\/(?:vitest\/dist\/worker\/runner\.js|testfilter\/vitest-runner\.mjs)$/

/**
 * Our runner imports Vitest, and must get the project's. If we are installed where that is not
 * found, the workers load a copy from the project's `node_modules`.
 */
function runnerFor(root: string): string {
  const own = pathOf('worker/runner.js')
  const vitestFrom = (file: string): string | undefined => {
    try {
      return createRequire(file).resolve('vitest/package.json')
    } catch {
      return undefined
    }
  }
  const theirs = vitestFrom(join(root, 'package.json'))
  if (theirs === undefined || theirs === vitestFrom(own)) return own
  const copy = join(cacheFolder(root), 'vitest-runner.mjs')
  writeAtomically(copy, readFileSync(own))
  return copy.replaceAll('\\', '/')
}
const NODE_POOLS = new Set(['forks', 'threads', 'vmForks', 'vmThreads'])

/** Gets our side into the project's workers. Browser mode ignores `runner`, but loads setup files. */
export function prepareProject(project: TestProject): void {
  const { config } = project
  allowOurFiles(project)
  if (OUR_RUNNER.test(config.runner ?? '')) return
  const settings: Settings = {
    runner: config.runner ?? undefined,
    passWithNoTests: config.passWithNoTests === true,
    writesSnapshots: (launchOf(project.vitest)?.options.mode ?? 'run') === 'run',
  }
  project.provide(SETTINGS as never, settings as never)
  config.runner = runnerFor(project.vitest.config.root)
  if (!config.browser.enabled) return
  const isOlder = /^(?:3|4\.0)\./.test(project.vitest.version)
  config.setupFiles = [
    pathOf(`worker/browser-setup${isOlder ? '-before-4.1' : ''}.js`),
    ...config.setupFiles,
  ]
}

/** Tells the project's workers what they must know of a run before they load a file. */
export function provideRun(
  project: TestProject,
  { settings, watch }: Run,
  needsTurns: boolean,
): void {
  const provided = Reflect.get(project.getProvidedContext(), SETTINGS) as Settings
  const hasSlowRules = settings.rules.some(({ effect }) => effect === 'slow')
  const { pool, browser } = project.config
  const takesTurns = needsTurns && NODE_POOLS.has(pool) && !browser.enabled
  project.provide(
    SETTINGS as never,
    { ...provided, hasSlowRules, takesTurns, watch, project: project.name } as never,
  )
}
