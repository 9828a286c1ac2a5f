import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { internalsOf } from './internals.js'

/** An editor may save a file in several steps. */
const SETTLING_MS = 100

/** Reruns everything when one of `files` changes. The set grows as runs read their configuration. */
export class ConfigWatcher {
  readonly files: Set<string> = new Set()
  private timer: NodeJS.Timeout | undefined

  constructor(private readonly vitest: Vitest) {
    const { config, vite } = vitest
    if (!config.watch) return
    vite.watcher.on('all', (_event: string, file: string) => {
      if (!this.files.has(resolve(file))) return
      clearTimeout(this.timer)
      // The Vitest object outlives a restart, which gives it a new config and a new watcher of ours.
      this.timer = setTimeout(
        () => void (vitest.config === config && this.rerun()),
        SETTLING_MS,
      ).unref()
    })
  }

  /** Vite watches its root; a config or rule file may lie outside it. */
  follow(): void {
    if (this.vitest.config.watch)
      this.vitest.vite.watcher.add([...this.files].filter((file) => existsSync(file)))
  }

  private async rerun(): Promise<void> {
    const { vitest } = this
    try {
      const internals = internalsOf(vitest)
      const { filenamePattern: filters = [], _onFilterWatchedSpecification: wishes } = internals
      // An editor keeps Vitest in watch mode, and says which files it wants rerun.
      const all = await vitest.globTestSpecifications(filters)
      const specs = all.filter((spec) => wishes.every((isWatched) => isWatched(spec)))
      if (internals.closingPromise || (specs.length === 0 && all.length > 0)) return
      await vitest.rerunTestSpecifications(
        specs,
        filters.length === 0 && specs.length === all.length,
      )
    } catch (error) {
      vitest.logger.printError(error)
    }
  }
}
