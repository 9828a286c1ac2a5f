// The user's arguments for the runner, as each run of a search needs them.
import type { RunnerName } from '#core/commands'

/** Each names flags without their dashes, in lower case. */
interface Flags {
  readonly switches: RegExp
  readonly valued: RegExp
}

const WORKERS: Flags = {
  switches: /^(?:i|runinband|(?:no)?fileparallelism)$/,
  valued: /^(?:w\d*%?|m(?:ax|in)workers)$/,
}
/** These would choose anew among the few files of a step. */
const CHOOSERS: Flags = { switches: /^(?:f|onlyfailures|lastfailed)$/, valued: /^shard$/ }

/** Files that overlap have no order. */
export function oneAtATime(runner: RunnerName, args: readonly string[]): string[] {
  return [...without(WORKERS, args), runner === 'jest' ? '--runInBand' : '--no-file-parallelism']
}

export function forChosenFiles(args: readonly string[]): string[] {
  return without(CHOOSERS, args)
}

function without({ switches, valued }: Flags, args: readonly string[]): string[] {
  const kept: string[] = []
  for (let index = 0; index < args.length; index++) {
    const [arg = '', next = ''] = args.slice(index)
    const name = /^-[^=]+/.exec(arg)?.[0].replaceAll('-', '').toLowerCase() ?? ''
    const hasValue = arg.includes('=') || /\d/.test(name)
    if (!switches.test(name) && !valued.test(name)) kept.push(arg)
    else if (!hasValue && (valued.test(name) || /^(?:true|false)$/.test(next))) index++
  }
  return kept
}
