import { fileURLToPath } from 'node:url'
import type { Plugin, ViteUserConfig } from 'vitest/config'
import type { TestProject, Vitest } from 'vitest/node'
import type { Options } from '#core'
import { attach } from './hooks.js'
import { checkRunningVersion } from './version.js'

const NAME = 'testfilter'
const BOOTSTRAP = 'testfilter-bootstrap'
const GLOBAL_SETUP = fileURLToPath(new URL('global-setup.js', import.meta.url))

/** By this the plugin is found again in a resolved config. */
export interface PluginApi {
  readonly options: Options | undefined
  readonly attachLate: (vitest: Vitest) => Promise<void>
}

let bootstraps = 0

/**
 * Filters every project of the run. `options` are the keys of a config, and win over the file's.
 *
 * With `projects`, Vitest calls `configureVitest` only on the projects' own plugins. So the root's
 * adds an empty project that has the hook, and in case `--project` drops that, a global setup.
 */
export function testFilter(options?: Options): Plugin {
  const configureVitest = ({ vitest }: { vitest: Vitest }): void => {
    removeScaffolding(vitest)
    attach(vitest, optionsOf(vitest))
  }
  const api: PluginApi = {
    options,
    attachLate: async (vitest) => attach(vitest, optionsOf(vitest))?.joinCurrentRun(),
  }
  return {
    name: NAME,
    api: { testfilter: api },
    config(config: ViteUserConfig): void {
      // Vite's own commands may share the config.
      if (process.env.VITEST) checkRunningVersion(config.root)
      const test = (config.test ??= {})
      test.globalSetup = [
        GLOBAL_SETUP,
        ...[test.globalSetup ?? []].flat().filter((file) => file !== GLOBAL_SETUP),
      ]
      if (!test.projects?.length) return
      const name = `${BOOTSTRAP}-${bootstraps++}`
      const bootstrap = {
        extends: false,
        plugins: [{ name: BOOTSTRAP, configureVitest }],
        test: { name, include: [] },
      }
      test.projects = [...test.projects, bootstrap as never]
    },
    configureVitest,
  }
}

/** Whether a config has the plugin, besides the one that a command has added. */
export function isInConfig(vitest: Vitest, added: Plugin): boolean {
  return [vitest, ...vitest.projects].some(({ vite }) =>
    vite.config.plugins.some(({ name, api }) => name === NAME && api !== added.api),
  )
}

function removeScaffolding(vitest: Vitest): void {
  for (const project of vitest.projects.filter(({ name }) => name.includes(`${BOOTSTRAP}-`))) {
    vitest.projects.splice(vitest.projects.indexOf(project), 1)
    vitest.onClose(() => project.close())
  }
  for (const { config } of [vitest, ...vitest.projects]) {
    config.globalSetup = [config.globalSetup]
      .flat()
      .filter((file) => !isSamePath(file, GLOBAL_SETUP))
  }
}

function isSamePath(a: string, b: string): boolean {
  return a.replaceAll('\\', '/') === b.replaceAll('\\', '/')
}

/** The root's, or else those of the first project that has any. A project may repeat the root's. */
function optionsOf(vitest: Vitest): Options[] {
  const optionsIn = ({ vite }: Pick<TestProject, 'vite'>): Options[] =>
    vite.config.plugins.flatMap(
      ({ api }) => (api as { testfilter?: PluginApi } | undefined)?.testfilter?.options ?? [],
    )
  return [vitest, ...vitest.projects].map(optionsIn).find(({ length }) => length > 0) ?? []
}
