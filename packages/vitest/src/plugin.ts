import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin, ViteUserConfig } from 'vitest/config'
import type { Vitest } from 'vitest/node'
import { expectRun, type Options } from '#core'
import { attach } from './hooks.js'
import type { Launched, PluginApi } from './plugin-api.js'
import { checkRunningVersion } from './version.js'

const BOOTSTRAP = 'testfilter-bootstrap'
const GLOBAL_SETUP = fileURLToPath(new URL('global-setup.js', import.meta.url))
const RUNS_NO_TEST = /^(?:list$|bench$|--merge-?reports)/i

let bootstraps = 0

/** Filters every project of the run. `options` are the keys of a config, and win over the file's. */
export function testFilter(options?: Options): Plugin {
  return createPlugin(options)
}

/**
 * With `projects`, Vitest calls `configureVitest` only on the projects' own plugins. So the root's
 * adds an empty project that has the hook, and in case `--project` drops that, a global setup.
 */
export function createPlugin(options: Options | undefined, launch?: Launched): Plugin {
  const configureVitest = ({ vitest }: { vitest: Vitest }): void => {
    removeScaffolding(vitest)
    attach(vitest)
  }
  const api: PluginApi = {
    options,
    launch,
    attachLate: async (vitest) => attach(vitest)?.joinCurrentRun(),
  }
  return {
    name: 'testfilter',
    api: { testfilter: api },
    config(config: ViteUserConfig): void {
      // Vite's own commands may share the config.
      if (process.env.VITEST) {
        if (!process.argv.some((word) => RUNS_NO_TEST.test(word)))
          expectRun(resolve(config.root ?? '.'))
        checkRunningVersion(config.root)
      }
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
    // The config's own plugin may be of another release, which would not know what the launch wants.
    configureVitest: launch
      ? ({ order: 'pre', handler: configureVitest } as never)
      : configureVitest,
  }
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
