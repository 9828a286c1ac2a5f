// A browser cannot resolve a computed import, and Vitest 5 would refuse this one.
import { getCurrentSuite, getHooks } from 'vitest/suite'
import { attachInBrowser } from './attach-in-browser.js'
import type { RunnerApi } from './runner-api.js'

attachInBrowser({ getCurrentSuite, getHooks } as object as RunnerApi)
