import { inject } from 'vitest'
import { SETTINGS } from '../channel.js'
import { attach, type Runner } from './attach.js'
import { loadRunnerApi } from './runner-api.js'

// Browser mode makes its own runner, and keeps it here. This is the first of the setup files.
const runner = (globalThis as { __vitest_browser_runner__?: { runner?: Runner } })
  .__vitest_browser_runner__?.runner
if (!runner)
  throw new Error(
    'testfilter: the hook into browser mode did not take hold: this version of Vitest is not supported',
  )
attach(runner, await loadRunnerApi(), () => inject(SETTINGS as never))
