// How our plugin is found again in the configs that Vitest has resolved.
import { isDeepStrictEqual } from 'node:util'
import type { TestProject, Vitest } from 'vitest/node'
import { TestFilterError, type Options, type RunOptions } from '#core'

const FILTERING = [
  'rules',
  'ruleFiles',
  'never',
  'only',
  'tags',
  'requires',
  'filters',
  'config',
] as const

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

/** The root's, or else those of the first project that has any. They apply to the whole run. */
export function optionsOf(vitest: Vitest): Options[] {
  const all = pluginsOf(vitest).map((plugins) => plugins.flatMap(({ options }) => options ?? []))
  const options = all.find(({ length }) => length > 0) ?? []
  const key = FILTERING.find((each) => options.some((own) => own[each] !== undefined))
  const isOfAll = (own: Options[]): boolean => isDeepStrictEqual(own, options)
  const projects = all.slice(1)
  if (key && options !== all[0] && !projects.every(isOfAll))
    throw new TestFilterError(
      `testfilter: the option "${key}" of one project's plugin would filter every project. Move it to the root's plugin, or to a .testfilterrc in that project`,
    )
  return options
}
