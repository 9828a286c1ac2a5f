// A runner's own arguments, taken apart into options so that some can be dropped or replaced.
import type { RunnerFlags } from '#core'

interface Argument {
  /** As `RunnerFlags` spells it. Empty for a path. */
  readonly name: string
  readonly words: string[]
}

/** Groups the words of a command line into options, each with its values, and paths. */
export function argumentsIn(args: readonly string[], flags: RunnerFlags): Argument[] {
  const found: Argument[] = []
  for (const word of args) {
    const last = found.at(-1)
    if (/^-\D/.test(word)) found.push({ name: nameOf(word, flags), words: [word] })
    else if (last && takes(last, word, flags)) last.words.push(word)
    else found.push({ name: '', words: [word] })
  }
  return found
}

function nameOf(word: string, { aliases }: RunnerFlags): string {
  const [, long, short = ''] = /^--(?:no-)?([^=]*)|^-(.)/.exec(word) ?? []
  const name = (long ?? short).replaceAll('-', '').toLowerCase()
  return Object.hasOwn(aliases, name) ? (aliases[name] as string) : name
}

function takes({ name, words }: Argument, word: string, { switches, lists }: RunnerFlags): boolean {
  if (lists?.test(name)) return true
  if (!name || words.length > 1 || /=|^--no-|^-\w./.test(words[0] ?? '')) return false
  return !switches.test(name) || /^(?:true|false|\d+)$/.test(word)
}

/** Paths come first, where no option can take them for its value. */
function spell(found: readonly Argument[]): string[] {
  return found.toSorted((a, b) => Number(!b.name) - Number(!a.name)).flatMap(({ words }) => words)
}

/** The arguments without the options of these names. */
export function without(names: RegExp, args: readonly string[], flags: RunnerFlags): string[] {
  return spell(argumentsIn(args, flags).filter(({ name }) => !names.test(name)))
}

/**
 * Merges two lists of arguments. An option of `given` replaces those of its name, and its paths
 * replace all paths.
 */
export function overridden(
  args: readonly string[],
  given: readonly string[],
  flags: RunnerFlags,
): string[] {
  const keyOf = ({ name }: Argument): string => (flags.workers.test(name) ? 'workers' : name)
  const added = argumentsIn(given, flags)
  const replaced = new Set(added.map(keyOf))
  const kept = argumentsIn(args, flags).filter((each) => !replaced.has(keyOf(each)))
  return kept.length === 0 ? [...given] : spell([...kept, ...added])
}
