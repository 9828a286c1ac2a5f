import { attachInBrowser } from './attach-in-browser.js'
import { loadRunnerApi } from './runner-api.js'

attachInBrowser(await loadRunnerApi())
