// Which runners a project uses.
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { TestFilterError, type Adapter } from '#core'
import { foldersUp, manifestIn, type RunnerName } from '#core/commands'
import { readForEdit } from '../editing/file-edit.js'
import { ADAPTERS } from './adapters.js'
import { callsIn } from './read-script.js'

/** The runners that the best evidence points to: one, several, or none. The nearest folder wins. */
export function likelyRunners(start: string): RunnerName[] {
  const folders = foldersUp(start)
  const installed = namesOf(({ name }) =>
    folders.some((folder) => existsSync(join(folder, 'node_modules', name, 'package.json'))),
  )
  return folders.flatMap(evidenceIn).find(({ length }) => length > 0) ?? installed
}

/** The project's runner. Throws if it has both, or neither. */
export function detectRunner(start: string): RunnerName {
  const [runner, rival] = likelyRunners(start)
  if (runner && !rival) return runner
  const titles = ADAPTERS.map(({ title }) => title)
  const fault = runner
    ? `this project has both ${titles.join(' and ')}`
    : `found neither ${titles.join(' nor ')}`
  const choices = ADAPTERS.map(({ name }) => `--runner ${name}`)
  throw new TestFilterError(`${fault}; choose with ${choices.join(' or ')}`)
}

/** Each runner that may run this project's tests: by any sign in its own folder, or a config above. */
export function runnersSetUp(start: string): RunnerName[] {
  const evidence = foldersUp(start).map(evidenceIn)
  const nearest = evidence.find((signs) => signs.flat().length > 0) ?? []
  const found = [...nearest, ...evidence.map(([configured = []]) => configured)].flat()
  return namesOf(({ name }) => found.includes(name))
}

/** The nearest folder with a package.json or a runner's config. An Nx application has only the second. */
export function projectFolder(start: string): string {
  const isProject = (folder: string): boolean =>
    existsSync(join(folder, 'package.json')) || Boolean(evidenceIn(folder)[0]?.length)
  return foldersUp(start).find(isProject) ?? start
}

/** The runners that have a config, the `test` script, any script, or are a dependency. */
function evidenceIn(folder: string): RunnerName[][] {
  const manifest = manifestIn(folder)
  const { scripts = {}, dependencies, devDependencies } = manifest
  const read = (name: string): string => readForEdit(join(folder, name)).text
  const contents = { names: namesIn(folder), manifest, read }
  const calledBy = (names: readonly string[]): RunnerName[] => {
    const calls = names.flatMap((name) => callsIn(scripts, name))
    return namesOf(({ name }) => calls.some(({ runner }) => runner === name))
  }
  return [
    namesOf((adapter) => adapter.hasConfig(contents)),
    calledBy(['test']),
    calledBy(Object.keys(scripts ?? {})),
    namesOf(({ name }) => name in { ...dependencies, ...devDependencies }),
  ]
}

function namesOf(holds: (adapter: Adapter) => boolean): RunnerName[] {
  return ADAPTERS.filter(holds).map(({ name }) => name)
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    // A folder above the project may be closed to us.
    return []
  }
}
