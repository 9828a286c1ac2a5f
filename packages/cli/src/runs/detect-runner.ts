import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { TestFilterError } from '#core'
import { foldersUp, type RunnerName } from '#core/commands'
import { readForEdit } from '../editing/file-edit.js'

const RUNNERS: readonly RunnerName[] = ['vitest', 'jest']

interface Manifest {
  readonly jest?: unknown
  readonly scripts?: Record<string, unknown>
  readonly dependencies?: object
  readonly devDependencies?: object
}

/** The runners that the best evidence points to: one, both, or none. The nearest folder wins. */
export function likelyRunners(start: string): RunnerName[] {
  const folders = foldersUp(start)
  const isInstalled = (runner: RunnerName): boolean =>
    folders.some((folder) => existsSync(join(folder, 'node_modules', runner, 'package.json')))
  for (const folder of folders) {
    for (const pointsTo of evidenceIn(folder)) {
      const runners = RUNNERS.filter(pointsTo)
      if (runners.length > 0) return runners
    }
  }
  return RUNNERS.filter(isInstalled)
}

export function detectRunner(start: string): RunnerName {
  const [runner, rival] = likelyRunners(start)
  if (runner && !rival) return runner
  const fault = runner ? 'this project has both Vitest and Jest' : 'found neither Vitest nor Jest'
  throw new TestFilterError(`${fault}; choose with --runner vitest or --runner jest`)
}

/** The strongest first. */
function evidenceIn(folder: string): ((runner: RunnerName) => boolean)[] {
  const names = namesIn(folder)
  const { jest, scripts, dependencies, devDependencies } = manifestIn(folder)
  const hasFile = (pattern: RegExp): boolean => names.some((name) => pattern.test(name))
  // A Vite config may be there for the application alone.
  const configuresTests = (name: string): boolean =>
    /^vite\.config\.[cm]?[jt]s$/.test(name) &&
    /\bvitest\b|\btest\s*:/.test(readForEdit(join(folder, name)).text)
  const calls = (script: unknown, runner: RunnerName): boolean =>
    typeof script === 'string' &&
    new RegExp(String.raw`(?:^|[\s/&;|=])${runner}(?:\.m?js)?(?:$|[\s&;|])`).test(script)
  return [
    (runner) =>
      runner === 'jest'
        ? jest !== undefined || hasFile(/^jest\.config\.(?:[cm]?[jt]s|json)$/)
        : hasFile(/^vitest\.(?:config|workspace)\.(?:[cm]?[jt]s|json)$/) ||
          names.some(configuresTests),
    (runner) => calls(scripts?.test, runner),
    (runner) => Object.values(scripts ?? {}).some((script) => calls(script, runner)),
    (runner) => runner in { ...dependencies, ...devDependencies },
  ]
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    // A folder above the project may be closed to us.
    return []
  }
}

function manifestIn(folder: string): Manifest {
  try {
    return Object(JSON.parse(readForEdit(join(folder, 'package.json')).text)) as Manifest
  } catch {
    // There is none, or the runner will say what is wrong with it.
    return {}
  }
}
