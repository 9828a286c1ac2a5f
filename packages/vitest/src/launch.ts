import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as VitestNode from 'vitest/node'
import {
  resolvePackage,
  teardownText,
  type Launch,
  type LoadedConfig,
  type RunOptions,
} from '#core'
import { overhearLateErrors } from './late-errors.js'
import { pluginsOf } from './plugin-api.js'
import { createPlugin } from './plugin.js'
import { thrownOf } from './thrown.js'
import { checkVersionOf } from './version.js'

/** Vitest's own options, as `startVitest` takes them. */
export type VitestOptions = VitestNode.CliOptions

/** What Vitest sets in the process that starts it. */
const VARIABLES = ['TEST', 'VITEST', 'NODE_ENV']

/** Runs Vitest once in this process. `args` are those of its command line, and `options` win over them. */
export function vitestLaunch(options: VitestOptions = {}, args: readonly string[] = []): Launch {
  return async (runOptions) => {
    const { mode = 'run' } = runOptions
    const node = await loadVitest(options.root)
    const parsed = parseArguments(node, ['run', ...args])
    const overrides = {
      run: true,
      watch: false,
      ...(mode !== 'run' && { update: false, coverage: { enabled: false } }),
    }
    let started: VitestNode.Vitest | undefined
    let lacksSetUp = false
    const late: string[] = []
    const plugin = createPlugin(undefined, {
      options: runOptions,
      onAttach(vitest) {
        started = vitest
        // Once the run is over, its projects have let go of their configs.
        lacksSetUp = pluginsOf(vitest)
          .flat()
          .every(({ launch }) => launch)
        overhearLateErrors(vitest, (message) => late.push(message))
      },
    })
    const all = { reporters: [{}], ...parsed.options, ...options, ...overrides }
    const { exitCode } = process
    const saved = VARIABLES.map((name) => [name, process.env[name]] as const)
    process.exitCode = undefined
    try {
      const running = node.startVitest('test', parsed.filter, all, { plugins: [plugin] })
      const vitest =
        (await unlessStuck(running).catch((error: unknown) => {
          // Before 4.1, a global teardown's error is thrown.
          if (!started) throw error
          late.push(teardownText(error))
          process.exitCode = 1
        })) ?? started
      if (!vitest) return { success: false, errors: [] }
      const { dangerouslyIgnoreUnhandledErrors: ignores, coverage } = vitest.config
      const unhandled = ignores ? [] : vitest.state.getUnhandledErrors()
      const success = !process.exitCode
      return {
        success,
        errors: [...unhandled.map((error) => thrownOf(error).message), ...(success ? [] : late)],
        checksCoverage: coverage.enabled && Object.keys(coverage.thresholds ?? {}).length > 0,
        lacksSetUp,
      }
    } finally {
      process.exitCode = exitCode
      for (const [name, value] of saved) {
        if (value === undefined) delete process.env[name]
        else process.env[name] = value
      }
    }
  }
}

/** Runs Vitest as its own command line would, with our plugin in place. Vitest sets the exit code. */
export async function runVitestCommand(
  args: readonly string[],
  runOptions: RunOptions,
): Promise<void> {
  const node = await loadVitest(undefined)
  const { filter, options } = parseArguments(node, ['run', ...args])
  // Parsing has printed the help.
  if ('help' in options) return
  const plugins = [createPlugin(undefined, { options: runOptions })]
  const vitest = await node.startVitest('test', filter, options, { plugins })
  if (!vitest.shouldKeepServer()) await vitest.exit()
}

/** Vitest is left open, since this process is ended once it has answered. */
export async function inspectVitest(args: readonly string[]): Promise<LoadedConfig> {
  const node = await loadVitest(undefined)
  const { options } = parseArguments(node, ['run', ...args])
  // As `startVitest` does.
  Object.assign(process.env, {
    TEST: 'true',
    VITEST: 'true',
    NODE_ENV: process.env.NODE_ENV ?? 'test',
  })
  const vitest = await node.createVitest('test', { ...options, watch: false })
  const { configFile: file, plugins } = vitest.vite.config
  const others = plugins.map(({ name }) => name)
  return { file, isSetUp: pluginsOf(vitest).flat().length > 0, others }
}

/** Gives nothing once the process has nothing left to wait for: Vitest 4.0 never closes after a crash. */
function unlessStuck<T>(work: Promise<T>): Promise<T | undefined> {
  return new Promise((settle, reject) => {
    const giveUp = (): void => settle(undefined)
    process.once('beforeExit', giveUp)
    work.finally(() => process.off('beforeExit', giveUp)).then(settle, reject)
  })
}

async function loadVitest(root: string | undefined): Promise<typeof VitestNode> {
  const manifest = resolvePackage('vitest', resolve(root ?? '.'))
  checkVersionOf(manifest)
  const entry = createRequire(manifest).resolve('vitest/node')
  return (await import(pathToFileURL(entry).href)) as typeof VitestNode
}

/** `parseCLI` leaves out the last steps that Vitest's own command takes. */
function parseArguments(
  node: typeof VitestNode,
  args: readonly string[],
): { filter: string[]; options: VitestOptions } {
  const {
    filter,
    options: { exclude, ...options },
  } = node.parseCLI(['vitest', ...args])
  return {
    filter: filter.map((path) => path.replaceAll('\\', '/')),
    options: {
      ...(exclude && { cliExclude: [exclude].flat() }),
      ...(filter.some((path) => path.includes(':')) && { includeTaskLocation: true }),
      ...options,
      ...(options.typecheck?.only !== undefined && {
        typecheck: { enabled: true, ...options.typecheck },
      }),
    },
  }
}
