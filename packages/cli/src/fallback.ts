// A plain run of the fallback loads this, to ask the other runner which files it takes.
export { askOtherRunner } from './runs/other-runner.js'
