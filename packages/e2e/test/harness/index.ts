import { beforeEach, inject, test } from 'vitest'
import type { Site } from './global-setup.js'
import { Project, type Fixture } from './project.js'

export type { Site }
export type { Files, Fixture, Outcome, Project } from './project.js'
export { MODULE_TAG, sourceOf, type Outline } from './source.js'

export interface Scenario extends Fixture {
  /** For what only some runners or versions have. */
  only?: Site['runner'] | ((site: Site) => boolean)
  /** Why it cannot run on this system, from `system.ts`. */
  skip?: string | false
}

const sharingFiles = new WeakSet()

/**
 * Has Vitest run all the files of a project in one worker, which halves the cost of a start. For
 * a file of scenarios whose test files share no state. Those in `cli` and `compat` always do so.
 */
export function shareOneWorker() {
  beforeEach(({ task }) => void sharingFiles.add(task.file))
}

/** Adds a row to the table of scenarios, which runs against each chosen version of each runner. */
export function scenario(
  name: string,
  { only, skip: whyNot, ...fixture }: Scenario,
  check: (project: Project) => Promise<void>,
) {
  for (const site of inject('sites')) {
    if (typeof only === 'function' ? !only(site) : only !== undefined && only !== site.runner)
      continue
    test(`${site.name}: ${name}`, async ({ task, skip, onTestFailed, onTestFinished }) => {
      if (whyNot) skip(whyNot)
      const isShared = sharingFiles.has(task.file) || /^test\/(?:cli|compat)\//.test(task.file.name)
      const project = new Project(site, fixture, !isShared)
      onTestFinished(async () => void (await project.close()))
      onTestFailed(async () => console.error(await project.close()))
      await check(project)
    })
  }
}

/** The order of files is the runner's own, unless a scenario is about order. */
export function sorted(names: readonly string[]): string[] {
  return names.toSorted()
}
