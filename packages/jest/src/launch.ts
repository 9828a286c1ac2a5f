import { createRequire } from 'node:module'
import { dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { AggregatedResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import {
  causesOf,
  checkVersion,
  resolvePackage,
  runsTests,
  TestFilterError,
  type Launch,
  type LoadedConfig,
  type RunEnding,
  type RunOptions,
} from '#core'
import { isOurs, launched } from './base-sequencer.js'
import { VERSIONS } from './version.js'

/** Jest's command-line options, as `runCLI` takes them. `config` may be an object too. */
export type JestOptions = Omit<Partial<Config.Argv>, 'config'> & {
  config?: string | Config.InitialOptions
}

interface Jest {
  run: (args: string[]) => Promise<void>
  runCLI: (argv: Config.Argv, projects: string[]) => Promise<{ results: AggregatedResult }>
  buildArgv: (args: string[]) => Promise<Config.Argv>
  readConfigs: (
    argv: Config.Argv,
    projects: string[],
  ) => Promise<{ globalConfig: Config.GlobalConfig }>
  readInitialOptions: (config?: string) => Promise<{ config: object; configPath: string | null }>
}

const SEQUENCER = fileURLToPath(new URL('index.js', import.meta.url))

/** Runs Jest once in this process. `args` are those of its command line, and `options` win over them. */
export function jestLaunch(options: JestOptions = {}, args: readonly string[] = []): Launch {
  return async (runOptions) => {
    const { mode = 'run' } = runOptions
    const folder = resolve(typeof options.rootDir === 'string' ? options.rootDir : '.')
    const jest = loadJest(folder)
    const { config, ...rest } = options
    const argv = {
      ...(args.length > 0 ? await jest.buildArgv([...args]) : { $0: 'jest', _: [] }),
      ...rest,
      ...(config !== undefined && {
        config:
          typeof config === 'string' ? config : JSON.stringify({ rootDir: folder, ...config }),
      }),
    } as Config.Argv
    const projects = argv.projects ?? [folder]
    const restore = setNodeEnv()
    try {
      const own = await ownConfig(jest, argv, projects)
      const overrides = {
        testSequencer: SEQUENCER,
        // Jest exits the process when it bails out, and never returns from a watch.
        bail: 0,
        watch: false,
        watchAll: false,
        useStderr: true,
        ...(!runsTests(mode) && { silent: true, ci: true }),
        ...(mode !== 'run' && {
          updateSnapshot: false,
          coverage: false,
          collectCoverage: false,
        }),
      }
      launched.current = { replaced: own.testSequencer, options: runOptions }
      const ending = await jest
        .runCLI({ reporters: [], ...argv, ...overrides }, projects)
        .then(({ results }) => ({ success: results.success, errors: [] }), endingAfter)
      return {
        ...ending,
        checksCoverage: own.collectCoverage && Boolean(own.coverageThreshold),
        lacksSetUp: !(await isOurs(own.testSequencer, folder)),
      }
    } finally {
      launched.current = {}
      restore()
    }
  }
}

/** Runs Jest's own command line, with our sequencer in place. Jest sets the exit code. */
export async function runJestCommand(args: readonly string[], options: RunOptions): Promise<void> {
  const jest = loadJest(process.cwd())
  setNodeEnv()
  const argv = await jest.buildArgv([...args])
  const own = await ownConfig(jest, argv, argv.projects ?? [process.cwd()])
  const isFlag = (arg: string | undefined): boolean => /^--test-?sequencer$/i.test(arg ?? '')
  const others = args.filter(
    (arg, index) => !isFlag(arg.split('=', 1)[0]) && !isFlag(args[index - 1]),
  )
  // For good, since a watch goes on after the command has returned.
  launched.current = { replaced: own.testSequencer, options }
  // Jest throws only what it has printed, once it has begun to exit.
  await jest.run([`--testSequencer=${SEQUENCER}`, ...others]).catch(() => (process.exitCode = 1))
}

/** Asks Jest which config it loads under these arguments, and whether that names us. */
export async function inspectJest(args: readonly string[]): Promise<LoadedConfig> {
  const jest = loadJest(process.cwd())
  setNodeEnv()
  const argv = await jest.buildArgv([...args])
  const { testSequencer } = await ownConfig(jest, argv, argv.projects ?? [process.cwd()])
  const { config, configPath } = await jest.readInitialOptions(argv.config)
  // Without a config, Jest names package.json and takes only its folder from it.
  const isEmpty = configPath?.endsWith('package.json') && Object.keys(config).length === 1
  const file = isEmpty ? undefined : (configPath ?? undefined)
  const isSetUp = await isOurs(testSequencer, process.cwd())
  if (isSetUp || /@jest[\\/]test-sequencer/.test(testSequencer))
    return { file, isSetUp, others: [] }
  const own = `./${relative('.', testSequencer).replaceAll('\\', '/')}`
  const advice = [
    "It replaces your sequencer. To keep that, name it in testfilter's config:",
    `  sequencer: ${own}`,
  ]
  return { file, isSetUp, others: [own], advice }
}

/** A global teardown that throws has not undone the run's results. */
function endingAfter(error: unknown): RunEnding {
  const errors = causesOf(error).map(({ message }) => message)
  if (errors[0]?.includes('Got error running globalTeardown')) return { success: false, errors }
  throw error
}

/** The user's config, without what we override. */
async function ownConfig(
  jest: Jest,
  argv: Config.Argv,
  projects: string[],
): Promise<Config.GlobalConfig> {
  // Jest reads its config again, and prints its warnings then. They start with a bullet.
  const { warn } = console
  console.warn = (...parts: unknown[]): void => {
    if (!String(parts[0]).includes('●')) warn(...parts)
  }
  try {
    return (await jest.readConfigs(argv, projects)).globalConfig
  } catch (error) {
    throw new TestFilterError(
      `Jest cannot read its config: ${String((error as Error).message).trim()}`,
      { cause: error },
    )
  } finally {
    console.warn = warn
  }
}

function loadJest(folder: string): Jest {
  const require = createRequire(resolvePackage('jest', folder))
  checkVersion(VERSIONS, (require('./package.json') as { version: string }).version)
  const cli = require.resolve('jest-cli')
  const fromCli = createRequire(cli)
  const { run, runCLI, buildArgv } = require('./') as Partial<Jest>
  return {
    run,
    runCLI,
    // Jest 29 has it, but does not export it.
    buildArgv: buildArgv ?? (fromCli(join(dirname(cli), 'run.js')) as Jest).buildArgv,
    ...(fromCli('jest-config') as object),
  } as Jest
}

/** As Jest's own command does. Gives the function that undoes it. */
function setNodeEnv(): () => void {
  if (process.env.NODE_ENV !== undefined) return (): void => {}
  process.env.NODE_ENV = 'test'
  return (): void => void delete process.env.NODE_ENV
}
