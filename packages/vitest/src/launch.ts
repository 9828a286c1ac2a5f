import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as VitestNode from 'vitest/node'
import { resolvePackage, type Launch } from '#core'
import { testFilter } from './plugin.js'
import { thrownOf } from './thrown.js'
import { checkVersionOf } from './version.js'

/** Vitest's own options, as `startVitest` takes them. */
export type VitestOptions = VitestNode.CliOptions

/** What Vitest sets in the process that starts it. */
const VARIABLES = ['TEST', 'VITEST', 'NODE_ENV']

/** Runs Vitest once in this process. `args` are those of its command line, and `options` win over them. */
export function vitestLaunch(options: VitestOptions = {}, args: readonly string[] = []): Launch {
  return async ({ writesNothing }) => {
    const node = await loadVitest(options.root)
    const parsed = parseArguments(node, ['run', ...args])
    const overrides = {
      run: true,
      watch: false,
      ...(writesNothing && { update: false, coverage: { enabled: false } }),
    }
    let started: VitestNode.Vitest | undefined
    const late: string[] = []
    const silent = {
      onInit(vitest: VitestNode.Vitest): void {
        started = vitest
        overhearLateErrors(vitest, late)
      },
    }
    const all = { reporters: [silent], ...parsed.options, ...options, ...overrides }
    const { exitCode } = process
    const saved = VARIABLES.map((name) => [name, process.env[name]] as const)
    process.exitCode = undefined
    try {
      const vitest =
        (await unlessStuck(
          node.startVitest('test', parsed.filter, all, { plugins: [testFilter()] }),
        )) ?? started
      if (!vitest) return { success: false, errors: [] }
      const ignoresErrors = vitest.config.dangerouslyIgnoreUnhandledErrors
      const errors = ignoresErrors
        ? []
        : vitest.state.getUnhandledErrors().map((error) => thrownOf(error).message)
      const success = !process.exitCode
      return { success, errors: success ? errors : [...errors, ...late] }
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
export async function runVitestCommand(args: readonly string[]): Promise<void> {
  const node = await loadVitest(undefined)
  const { filter, options } = parseArguments(node, ['run', ...args])
  // Parsing has printed the help.
  if ('help' in options) return
  const vitest = await node.startVitest('test', filter, options, { plugins: [testFilter()] })
  if (!vitest.shouldKeepServer()) await vitest.exit()
}

/** A coverage threshold or a global teardown fails a run after its end, and only the log says why. */
function overhearLateErrors({ logger }: VitestNode.Vitest, errors: string[]): void {
  const log = logger.error.bind(logger)
  logger.error = (...parts: unknown[]): void => {
    const [text, cause] = parts
    if (text === 'error during close') errors.push(`in the teardown: ${thrownOf(cause).message}`)
    else if (typeof text === 'string' && text.startsWith('ERROR: ')) errors.push(text.slice(7))
    log(...parts)
  }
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
