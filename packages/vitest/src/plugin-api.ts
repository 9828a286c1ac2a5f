// How our plugin is found again in the configs that Vitest has resolved.
import type { TestProject, Vitest } from 'vitest/node'
import type { Options, RunOptions } from '#core'

export interface PluginApi {
  readonly options: Options | undefined
  /** Set on the plugin that a command or the API has added, and on none of a config's own. */
  readonly launch?: Launched
  readonly attachLate: (vitest: Vitest) => Promise<void>
}

export interface Launched {
  readonly options: RunOptions
  onAttach?(vitest: Vitest): void
}

/** Each use of our plugin, in the root's config and then in those of the projects. */
export function pluginsOf(vitest: Vitest): PluginApi[][] {
  return [vitest, ...vitest.projects].map(({ vite }: Pick<TestProject, 'vite'>) =>
    vite.config.plugins.flatMap(
      ({ api }) => (api as { testfilter?: PluginApi } | undefined)?.testfilter ?? [],
    ),
  )
}

export function launchOf(vitest: Vitest): Launched | undefined {
  return pluginsOf(vitest)[0]?.find(({ launch }) => launch)?.launch
}

/** The root's, or else those of the first project that has any. A project may repeat the root's. */
export function optionsOf(vitest: Vitest): Options[] {
  const all = pluginsOf(vitest).map((plugins) => plugins.flatMap(({ options }) => options ?? []))
  return all.find(({ length }) => length > 0) ?? []
}
