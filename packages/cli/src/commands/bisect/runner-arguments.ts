// The user's arguments for the runner, as each run of a search needs them.
import type { RunnerName } from '#core/commands'

/** Each matches the names of flags without their dashes, in lower case. */
interface Flags {
  readonly switches: RegExp
  readonly valued: RegExp
}

const WORKERS: Record<RunnerName, Flags> = {
  jest: { switches: /^(?:i|runinband)$/, valued: /^(?:w\d*%?|maxworkers)$/ },
  vitest: { switches: /^(?:no)?fileparallelism$/, valued: /^m(?:ax|in)workers$/ },
}
/** These would choose anew among the few files of a step, end it early, or mend its snapshots. */
const FOR_WHOLE_RUNS: Flags = {
  switches: /^(?:f|onlyfailures|lastfailed|u|update|updatesnapshot|b|bail)$/,
  valued: /^shard$/,
}

/** Files that overlap have no order. */
export function oneAtATime(runner: RunnerName, args: readonly string[]): string[] {
  const flag = runner === 'jest' ? '--runInBand' : '--no-file-parallelism'
  return [...without(WORKERS[runner], args), flag]
}

export function forChosenFiles(args: readonly string[]): string[] {
  return without(FOR_WHOLE_RUNS, args)
}

function without({ switches, valued }: Flags, args: readonly string[]): string[] {
  const kept: string[] = []
  for (let index = 0; index < args.length; index++) {
    const [arg = '', next = ''] = args.slice(index)
    const name = /^-[^=]+/.exec(arg)?.[0].replaceAll('-', '').toLowerCase() ?? ''
    const hasValue = arg.includes('=') || /\d/.test(name)
    if (!switches.test(name) && !valued.test(name)) kept.push(arg)
    else if (!hasValue && (valued.test(name) || /^(?:true|false|\d+)$/.test(next))) index++
  }
  return kept
}
