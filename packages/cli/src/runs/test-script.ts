// Commands run the tests as the project's own script does, though they do not run that script.
import { relative, resolve } from 'node:path'
import { TestFilterError } from '#core'
import { manifestIn, packageFolder, type Manifest, type RunnerName } from '#core/commands'
import { commandLine } from '../terminal/shell.js'
import { adapterFor } from './adapters.js'
import { detectRunner } from './detect-runner.js'
import { callsIn, type ScriptCall } from './read-script.js'
import { overridden, without } from './runner-arguments.js'
import type { RunnerCall } from './runner-call.js'

export interface Script {
  readonly name: string
  /** Absent if we cannot tell how the script starts the runner. Then `doubt` says why. */
  readonly call?: ScriptCall
  readonly doubt?: string
}

/** The call with what the script adds to it, and a note for the user. `name` is that of `--script`. */
export function applyScript<Call extends RunnerCall>(
  call: Call,
  name?: string,
): { call: Call; note?: string } {
  const folder = packageFolder(process.cwd()) ?? process.cwd()
  const runner = call.runner ?? runnerOf(manifestIn(folder).scripts, name)
  const script = scriptFor(runner, folder, name)
  if (!script) {
    const others = callsIn(manifestIn(folder).scripts, 'test').filter((at) => at.runner !== runner)
    const names = others.flatMap(({ variables }) => Object.keys(variables)).join(', ')
    const note = `the "test" script sets ${names} for another runner, so this command does not. If the tests need that, add a script "test:${runner}" that sets it`
    return { call, note: names ? note : undefined }
  }
  if (!script.call) {
    // Started by that very script, the command has all that the script gives.
    const isTold =
      script.name !== process.env.npm_lifecycle_event &&
      (name !== undefined || call.runnerArgs.length === 0)
    const note = `this command leaves out the variables and options of the "${script.name}" script, since ${script.doubt}. Set the variables and put the options after "--", or name another with --script`
    return { call, note: isTold ? note : undefined }
  }
  const { args, variables, nodeArgs } = seenFrom(process.cwd(), folder, script.call)
  const runnerArgs = overridden(args, call.runnerArgs, adapterFor(runner).flags)
  const words = [...(nodeArgs.length > 0 ? ['node', ...nodeArgs] : []), runner, ...runnerArgs]
  const adds = args.length + nodeArgs.length + Object.keys(variables).length > 0
  // Only their names, since a value may be a secret.
  const names = Object.keys(variables).join(', ')
  const note = `following the "${script.name}" script: ${commandLine(words)}${names && `, with ${names}`}`
  const chosen = name === undefined ? call.runner : runner
  return {
    call: {
      ...call,
      runner: chosen,
      runnerArgs,
      variables,
      nodeArgs: [...process.execArgv, ...nodeArgs],
    },
    note: adds ? note : undefined,
  }
}

function runnerOf(scripts: Manifest['scripts'], name: string | undefined): RunnerName {
  const runners = new Set(name === undefined ? [] : callsIn(scripts, name).map((at) => at.runner))
  return runners.size === 1 ? ([...runners][0] as RunnerName) : detectRunner(process.cwd())
}

/** The script that runs this runner: the one of `--script`, or `test`, or else one beside a `test` for another runner. */
export function scriptFor(runner: RunnerName, folder: string, name?: string): Script | undefined {
  const { scripts } = manifestIn(folder)
  const { title, flags } = adapterFor(runner)
  const read = (name: string): Script[] => {
    const calls = callsIn(scripts, name).filter((call) => call.runner === runner)
    const readable = calls.flatMap((call) =>
      call.obstacle ? [] : { ...call, args: without(flags.incidental, call.args, flags) },
    )
    if (!areAlike(readable)) return [{ name, doubt: `it runs ${title} in more than one way` }]
    if (readable[0]) return [{ name, call: readable[0] }]
    return calls[0] ? [{ name, doubt: `it has ${calls[0].obstacle}` }] : []
  }
  const main = name ?? 'test'
  const text = scripts?.[main]
  const runsAnother = callsIn(scripts, main).length > 0
  const own = read(main)
  const named = name === undefined ? [`test:${runner}`, runner].flatMap(read) : []
  const found = [...own, ...named].find(({ call }) => call) ?? own[0] ?? named[0]
  if (found) return found
  if (name !== undefined && typeof text !== 'string')
    throw new TestFilterError(`package.json has no script "${name}"`)
  if (name !== undefined && runsAnother)
    throw new TestFilterError(`the script "${name}" does not run ${title}`)

  if (runsAnother) {
    const others = Object.keys(scripts ?? {}).flatMap(read)
    if (areAlike(others.map(({ call }) => call))) return others[0]
    return { name: main, doubt: `several other scripts run ${title}` }
  }
  const addsNothing = typeof text !== 'string' || /no test specified|^testfilter run$/.test(text)
  if (addsNothing) return undefined
  return { name: main, doubt: `it does not name ${title}` }
}

export function areAlike(calls: readonly (ScriptCall | undefined)[]): boolean {
  return new Set(calls.map((call) => JSON.stringify({ ...call, lifecycle: undefined }))).size <= 1
}

/** The paths of a script start at its package, and the command may be started further in. */
function seenFrom(here: string, folder: string, call: ScriptCall): ScriptCall {
  if (relative(here, folder) === '') return call
  const moved = (word: string, before = ''): string =>
    /^(?:-c|--config|-r|--root(?:Dir)?|--dir)$/.test(before) && !word.startsWith('{')
      ? resolve(folder, word)
      : word.replace(/(?<=^--(?:config|root|rootDir|dir)=)[^{].*/, (path) => resolve(folder, path))
  return { ...call, args: call.args.map((word, index) => moved(word, call.args[index - 1])) }
}
