import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { TestFilterError } from '#core'
import {
  firstLine,
  manifestIn,
  packageFolder,
  type AskOtherRunner,
  type RunnerName,
} from '#core/commands'
import { adapterFor, otherAdapter } from './adapters.js'
import { callsIn } from './read-script.js'
import { tryRun } from './run-in-child.js'
import { argumentsIn } from './runner-arguments.js'
import { forSomeFiles } from './runner-call.js'
import { scriptFor } from './test-script.js'

const LIMIT_MS = 120_000
/** The question is asked without these, since the fallback's own run may have them. */
const UNASKED = ['TESTFILTER_EXCLUDED', 'TESTFILTER_FAILED']
const HARMLESS = /^(?:TESTFILTER|CI$)/

/** The files that the other runner takes under its own config and script. It loads none of them. */
export const askOtherRunner: AskOtherRunner = async (fallback, runnerRoot, overrides) => {
  const { name: runner, title, flags } = otherAdapter(fallback)
  const cwd = packageFolder(runnerRoot) ?? runnerRoot
  try {
    createRequire(join(cwd, 'package.json')).resolve(`${runner}/package.json`)
  } catch {
    throw new TestFilterError(
      `testfilter: "fallback: ${fallback}" leaves files to ${title}, which is not installed. Install it, or remove that key`,
    )
  }
  if (isRunInSeveralWays(fallback, cwd))
    return { title, doubt: `the fallback runs under more than one config or set of variables` }
  const script = scriptFor(runner, cwd)
  if (script?.doubt)
    return { title, doubt: `the "${script.name}" script cannot be read: ${script.doubt}` }
  const { args = [], variables = {}, nodeArgs = [] } = script?.call ?? {}
  // In a cluster such as `-io`, only the first letter gives a name.
  const unknown =
    args.find((word) => /^-[a-z]{2}/i.test(word)) ??
    argumentsIn(args, flags).find(({ name }) => name && !flags.predictable.test(name))?.words[0] ??
    UNASKED.find((name) => variables[name])
  if (unknown) return { title, doubt: `its script has ${unknown}, which may leave tests out` }

  // Its own run would have none of what the fallback and its script have set.
  const own = Object.keys(scriptFor(fallback, cwd)?.call?.variables ?? {})
  const unset = [...adapterFor(fallback).variables, ...own].map(
    (name) => [name, undefined] as const,
  )
  const call = forSomeFiles({
    runner,
    cwd,
    runnerArgs: [...args, '--passWithNoTests'],
    nodeArgs,
    variables: { ...Object.fromEntries(unset), ...variables },
    env: {},
  })
  const options = { mode: 'files', overrides } as const
  const { record, why = '' } = await tryRun({ call, options }, { limit: LIMIT_MS, isQuiet: true })
  return record
    ? { title, record }
    : { title, doubt: `it cannot start: ${firstLine(why)}`, hasFailed: true }
}

/** By its usual script, and by this process. The other runner can stand in for only one way. */
function isRunInSeveralWays(fallback: RunnerName, cwd: string): boolean {
  const calls = ['test', process.env.npm_lifecycle_event ?? 'test']
    .flatMap((name) => callsIn(manifestIn(cwd).scripts, name))
    .filter(({ runner, obstacle }) => runner === fallback && !obstacle)
    .concat(scriptFor(fallback, cwd)?.call ?? [])
  const configIn = (args: readonly string[]): string => {
    const found = argumentsIn(args, adapterFor(fallback).flags).find(
      ({ name }) => name === 'config',
    )
    return resolve(cwd, found?.words.at(-1)?.replace(/^-[^=]*=/, '') ?? '')
  }
  const configs = [process.argv.slice(2), ...calls.map(({ args }) => args)].map(configIn)
  const variables = calls.map((call) =>
    JSON.stringify(Object.entries(call.variables).filter(([name]) => !HARMLESS.test(name))),
  )
  return new Set(configs).size > 1 || new Set(variables).size > 1
}
