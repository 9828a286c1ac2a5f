// Drives a runner in watch mode, one run at a time.
import { renameSync } from 'node:fs'
import { join } from 'node:path'
import { sourceOf, type Outline, type Project, type Scenario } from '../harness/index.js'
import type { Started } from '../harness/process.js'

/**
 * A watch plugin for Jest and a reporter for Vitest, which says when the runner would see an edit.
 * Our summary comes too early for that: Jest drops an edit during a run, and Vite one during its
 * first walk of the folder.
 */
const IDLE = `import { once } from 'node:events'
const say = () => void process.stderr.write('<idle>\\n')
export default class {
  apply(jest) { jest.onTestRunComplete(say) }
  onInit(vitest) { this.watcher = vitest.vite.watcher }
  async onWatcherStart() {
    if (!this.watcher._readyEmitted) await once(this.watcher, 'ready')
    say()
  }
}`

/** Makes a scenario ready for a `Watch`. */
export function watched({ files, jest, vitest, ...rest }: Scenario): Scenario {
  return {
    ...rest,
    files: { ...files, 'idle.mjs': IDLE },
    jest: { ...jest, watchPlugins: ['./idle.mjs'] },
    vitest: { ...vitest, reporters: ['default', './idle.mjs'] },
  }
}

export class Watch {
  constructor(
    private readonly project: Project,
    private readonly started: Started,
  ) {}

  /** Waits until the runner is idle, and gives all that was printed and logged since it last was. */
  async nextRun() {
    const output = await this.started.waitFor(/<idle>\n/)
    return { output, ...this.project.takeLog() }
  }

  /**
   * Saves the files, and gives the run that follows. Each is moved into place whole. Written in
   * place it would be two changes, emptied and then filled, and Jest may start a run for each.
   */
  runAfter(files: Record<string, string | Outline>) {
    const { project } = this
    for (const [path, content] of Object.entries(files)) {
      project.write({ '../draft': typeof content === 'string' ? content : sourceOf(path, content) })
      renameSync(join(project.root, '../draft'), join(project.root, path))
    }
    return this.nextRun()
  }
}
