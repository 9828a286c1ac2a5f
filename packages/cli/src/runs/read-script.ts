// Finds the calls of a runner in a script of package.json, without running it.
import { parse } from 'shell-quote'
import type { Manifest, RunnerName } from '#core/commands'
import { ADAPTERS } from './adapters.js'

export interface ScriptCall {
  readonly runner: RunnerName
  readonly args: readonly string[]
  readonly variables: Readonly<Record<string, string>>
  readonly nodeArgs: readonly string[]
  /** The variables by which a package manager tells the runner which script has started it. */
  readonly lifecycle?: Readonly<Record<string, string>>
  /** What only a shell or another program could make sense of, so that we cannot repeat the call. */
  readonly obstacle?: string
}

/** What a command inherits from those before it, and from the script that called its own. */
type Context = Pick<ScriptCall, 'variables' | 'obstacle'>

interface Command {
  readonly words: string[]
  obstacle?: string
}

const ASSIGNMENT = /^([A-Z_]\w*)=(.*)/is
/** Words that may stand before a command, and change nothing that its tests see. */
const HARMLESS = /^(?:cross-env|env|export|exec|npx|bunx|c8|nyc|time|--|-y|--yes|--no-install)$/
const PACKAGE_MANAGER = /^(?:p?npm|yarn|bun)$/
const NOT_A_NAME = /^(?:run|run-script|--run|-s|--silent|--if-present)$/

/** `added` are the arguments that the script is called with. */
export function callsIn(
  scripts: Manifest['scripts'],
  name: string,
  added: readonly string[] = [],
  outer: Context = { variables: {} },
): ScriptCall[] {
  // Without itself, so that scripts which call each other come to an end.
  const { [name]: text, ...others } = scripts ?? {}
  if (typeof text !== 'string') return []
  let shared = outer
  return commandsIn(text, outer.variables).flatMap(({ words, obstacle }, index, all) => {
    if (index === all.length - 1) words.push(...added)
    const start = [...words, ''].findIndex((word) => !ASSIGNMENT.test(word) && !HARMLESS.test(word))
    const assigned = words.slice(0, start).map((word) => ASSIGNMENT.exec(word)?.slice(1))
    const variables = { ...shared.variables, ...Object.fromEntries(assigned.filter((at) => !!at)) }
    const context: Context = { variables, obstacle: obstacle ?? shared.obstacle }
    const [command = '', ...args] = words.slice(start)
    if (words[0] === 'export') shared = context
    if (/^(?:cd|source|\.|set)$/.test(command)) shared = { ...shared, obstacle: `"${command}"` }
    if (/^(?:run-[sp]|npm-run-all)$/.test(command))
      return args.flatMap((each) => callsIn(others, each, [], context))
    if (PACKAGE_MANAGER.test(command) || (command === 'node' && args[0] === '--run')) {
      const end = [...args, '--'].indexOf('--')
      const [script = '', ...rest] = args.slice(0, end).filter((word) => !NOT_A_NAME.test(word))
      // npm keeps what comes before "--", and may run the script of another package for it.
      if (Object.hasOwn(others, script) && (command !== 'npm' || rest.length === 0))
        return callsIn(others, script, [...rest, ...args.slice(end + 1)], context)
    }
    const call = callOf([command, ...args], context)
    return call
      ? { ...call, lifecycle: { npm_lifecycle_event: name, npm_lifecycle_script: text } }
      : []
  })
}

function callOf(words: readonly string[], context: Context): ScriptCall | undefined {
  const programs = words.map((word) => word.replace(/^.*[\\/]|\.m?js$/g, ''))
  const at = programs.findIndex((program) => ADAPTERS.some(({ name }) => name === program))
  const adapter = ADAPTERS.find(({ name }) => name === programs[at])
  if (!adapter) return undefined
  const node = [...words.slice(0, at), 'node'].indexOf('node')
  const wrapper = words
    .slice(0, node)
    .find((word) => ![HARMLESS, PACKAGE_MANAGER, NOT_A_NAME].some((known) => known.test(word)))
  const first = words[at + 1] ?? ''
  const hasSubcommand = adapter.flags.subcommands.includes(first)
  const stranger = adapter.flags.otherCommands.includes(first) ? first : wrapper
  return {
    runner: adapter.name,
    args: words.slice(at + (hasSubcommand ? 2 : 1)),
    variables: context.variables,
    nodeArgs: words.slice(node + 1, at).filter((word) => !word.startsWith('--inspect')),
    obstacle: context.obstacle ?? (stranger && `"${stranger}"`),
  }
}

/** Each command of a script, with variables expanded and without its redirections. */
function commandsIn(text: string, variables: Context['variables']): Command[] {
  const valueOf = (key: string): string => {
    const [name = '', otherwise = ''] = key.split(/:?-(.*)/)
    return (variables[name] ?? process.env[name]) || otherwise
  }
  const plain = text.replace(/cross-env-shell "([^"]*)"/, '$1').replace(/ \d?>>?&? *\S+/g, '')
  const escape = process.platform === 'win32' ? '^' : '\\'
  const unread = /\$\(|`|\$\{?npm_|\$\{(?!\w+(?::?-[^{}]*)?\})/.exec(plain)?.[0]
  const words = unread
    ? plain.split(/[\s&;|]+/)
    : parse(plain, valueOf, { escape, splitUnquoted: true })
  let command: Command = { words: [], obstacle: unread && `"${unread}"` }
  const commands = [command]
  for (const word of words) {
    if (typeof word === 'string') command.words.push(word)
    else if ('comment' in word) command.obstacle = /\s#/.test(plain) ? command.obstacle : '"#"'
    else if (word.op !== 'glob') commands.push((command = { words: [] }))
    else if (word.pattern.includes('=')) command.words.push(word.pattern)
    else command.obstacle = `"${word.pattern}"`
  }
  return commands
}
