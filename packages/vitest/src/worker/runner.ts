import { inject, vi } from 'vitest'
import { SETTINGS, type Settings } from '../channel.js'
import { watchForHangs } from './hangs.js'
import { attach } from './hooks.js'
import { loadRunnerApi, loadTestRunner, type Runner } from './runner-api.js'
import { waitForTurn } from './turn.js'

type RunnerClass = new (config: unknown) => Runner

const settingsNow = (): Settings => inject(SETTINGS as never)
const { runner: usersOwn } = settingsNow()
const api = await loadRunnerApi()
const Base = (
  usersOwn === undefined ? await loadTestRunner() : (await vi.importActual(usersOwn)).default
) as RunnerClass

/** The `runner` of each project: the user's own, or Vitest's, with our hooks on it. */
export default class TestFilterRunner extends Base {
  constructor(config: unknown) {
    super(config)
    if (settingsNow().runner !== usersOwn) {
      throw new Error(
        'testfilter: projects with different runners cannot share a worker; turn "isolate" on for them',
      )
    }
    // Vitest wraps some hooks once the runner is made, and ours must act before its wrappers do.
    const onBeforeCollect = this.onBeforeCollect?.bind(this)
    this.onBeforeCollect = async (paths): Promise<unknown> => {
      if (settingsNow().takesTurns) await waitForTurn(this.config.name ?? '', paths[0] ?? '')
      attach(this, api, settingsNow)
      const { watch, project = '' } = settingsNow()
      const next = (): unknown => onBeforeCollect?.(paths)
      return watch ? watchForHangs(this, watch, project, paths[0] ?? '').then(next) : next()
    }
  }
}
