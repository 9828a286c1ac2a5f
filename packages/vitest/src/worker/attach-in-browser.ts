import { inject } from 'vitest'
import { SETTINGS } from '../channel.js'
import { attach } from './hooks.js'
import type { Runner, RunnerApi } from './runner-api.js'

/** Browser mode makes its own runner. The first of the setup files calls this to get at it. */
export function attachInBrowser(api: RunnerApi): void {
  const { __vitest_browser_runner__: state } = globalThis as {
    __vitest_browser_runner__?: { runner?: Runner }
  }
  if (!state?.runner) {
    throw new Error(
      'testfilter: the hook into browser mode did not take hold: this version of Vitest is not supported',
    )
  }
  attach(state.runner, api, () => inject(SETTINGS as never))
}
