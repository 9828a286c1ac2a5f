import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { TestFilterError } from '#core'
import {
  firstLine,
  manifestIn,
  packageFolder,
  type AskOtherRunner,
  type Manifest,
  type RunnerName,
} from '#core/commands'
import { adapterFor, otherAdapter } from './adapters.js'
import { callsIn } from './read-script.js'
import { tryRun } from './run-in-child.js'
import { argumentsIn } from './runner-arguments.js'
import { forSomeFiles } from './runner-call.js'
import { areAlike, scriptFor } from './test-script.js'

const LIMIT_MS = 120_000
/** The question is asked without these, since the fallback's own run may have them. */
const UNASKED = ['TESTFILTER_EXCLUDED', 'TESTFILTER_FAILED']
/** These steer us, or only get Jest to do what Vitest does anyway. */
const HARMLESS =
  /^(?:TESTFILTER|CI=|(?:NODE|BABEL)_ENV=test$|NODE_OPTIONS=--experimental-vm-modules$)/
const SETS_UP =
  /^(?:config|project|(?:select|ignore)projects|preset|mode|env|(?:test)?environment|setupfiles.*|modulenamemapper)$/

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
  const { scripts = {} } = manifestIn(cwd)
  const [script = scriptFor(runner, cwd), ...rivals] = startingBoth(scripts, fallback).map((name) =>
    scriptFor(runner, cwd, name),
  )
  if (!areAlike([script, ...rivals].map((each) => each?.call)))
    return { title, doubt: `the scripts that lead here run ${title} in different ways` }
  if (script?.doubt)
    return { title, doubt: `the "${script.name}" script cannot be read: ${script.doubt}` }
  const { args = [], variables = {}, nodeArgs = [] } = script?.call ?? {}
  // In a cluster such as `-io`, only the first letter gives a name.
  const unknown =
    args.find((word) => /^-[a-z]{2}/i.test(word)) ??
    argumentsIn(args, flags).find(({ name }) => name && !flags.predictable.test(name))?.words[0] ??
    UNASKED.find((name) => variables[name])
  if (unknown) return { title, doubt: `its script has ${unknown}, which may leave tests out` }

  const [lacking] = Object.keys(scripts)
    .flatMap((name) => callsIn(scripts, name))
    .flatMap((call) => (call.runner === fallback ? Object.entries(call.variables) : []))
    .filter(([name, value]) => process.env[name] === value && variables[name] !== value)
    .filter((entry) => !HARMLESS.test(entry.join('=')))
  if (lacking) return { title, doubt: `its script does not set ${lacking[0]} as this run's does` }
  const usual = scriptFor(fallback, cwd)?.call
  if (setUpBy(process.argv.slice(2), fallback, cwd) !== setUpBy(usual?.args ?? [], fallback, cwd))
    return { title, doubt: "this run's config or projects are not those of the usual script" }

  // Its own run would have none of what the fallback and its script have set.
  const own = Object.keys(usual?.variables ?? {})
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

/** The scripts that start both runners, and may be what has started this run. */
function startingBoth(scripts: Manifest['scripts'] = {}, fallback: RunnerName): string[] {
  const running = process.env.npm_lifecycle_event ?? 'test'
  return Object.keys(scripts).filter((name) => {
    const calls = callsIn(scripts, name)
    const isHere = calls.some(
      ({ runner, lifecycle }) => runner === fallback && lifecycle?.npm_lifecycle_event === running,
    )
    return isHere && calls.some(({ runner }) => runner !== fallback)
  })
}

/** The options among `args` under which the same files are other tests, as a text to compare. */
function setUpBy(args: readonly string[], runner: RunnerName, cwd: string): string {
  return argumentsIn(args, adapterFor(runner).flags)
    .filter(({ name }) => SETS_UP.test(name))
    .map(({ name, words }) => name + resolve(cwd, words.at(-1)?.replace(/^-[^=]*=/, '') ?? ''))
    .join()
}
