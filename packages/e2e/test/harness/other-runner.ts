import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { installed, ourDependencies } from './install.js'
import { Project, type Fixture } from './project.js'
import { currentTarget } from './targets.js'

/** Installs the current version of the runner that a project lacks. Gives the project as that one sees it. */
export function addOtherRunner(project: Project, fixture?: Fixture): Project {
  const target = currentTarget(project.isJest ? 'vitest' : 'jest')
  const nodeModules = join(installed({ ...ourDependencies(), ...target.packages }), 'node_modules')
  const link = join(project.root, 'node_modules', target.runner)
  mkdirSync(join(link, '..'), { recursive: true })
  symlinkSync(join(nodeModules, target.runner), link, 'junction')
  return new Project({ ...project.site, ...target, nodeModules }, fixture ?? {}, true, project)
}
