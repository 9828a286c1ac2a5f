// Parses the command line, and prints the help.
import { createRequire } from 'node:module'
import { Command, CommanderError, Option } from 'commander'
import { ADAPTERS } from '../runs/adapters.js'
import { COMMANDS } from './definitions.js'
import { variablesOfFlags, collectValues, optionsFor } from '../terminal/flags.js'
import { EXIT, type CommandDefinition, type Invocation } from './invocation.js'

/** No flag looks like this, so it is a rule for a path that starts with a dash. */
const DASHED_RULE = /^-(?!-?[\w-]*(?:=|$))/

const FOOTER = `
Examples:
  testfilter run 'cart.test.ts#adds'       run one test
  testfilter explain '#adds'               why it runs, or does not
  testfilter baseline                      write rules for all that fails
  testfilter check --fix                   remove the rules that match nothing
  testfilter run --tags smoke -- --bail=1  give arguments to the runner

Exit codes:
  0    done
  1    tests failed, nothing matched, or check found something
  2    the arguments or the configuration are wrong, or the runner stopped
  130  interrupted`

/** The command to perform; or an exit code, if help, the version or an error was printed. */
export function parseCommandLine(args: readonly string[]): Invocation | number {
  const split = args.includes('--') ? args.indexOf('--') : args.length
  // Commander takes a word with a blank before it for an argument, and rules are trimmed.
  const own = args.slice(0, split).map((arg) => (DASHED_RULE.test(arg) ? ` ${arg}` : arg))
  let chosen: Command | undefined
  const program = createProgram()
  for (const command of program.commands) command.action(() => void (chosen = command))
  try {
    program.parse(own, { from: 'user' })
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error
    return error.exitCode === 0 ? EXIT.ok : EXIT.error
  }
  return chosen ? invocationOf(chosen, args.slice(split + 1)) : EXIT.error
}

function createProgram(): Command {
  const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string }
  const program = new Command('testfilter')
    .description('Filters the tests of Vitest and Jest, and looks after the rules.')
    .version(version)
    .exitOverride()
    .showHelpAfterError(`(see --help; the runner's own arguments go after "--")`)
    .addHelpText('after', FOOTER)
  for (const [name, definition] of Object.entries(COMMANDS))
    addCommand(program.command(name), definition)
  return program
}

function addCommand(command: Command, definition: CommandDefinition): void {
  const { description, examples, takes, selects } = definition
  const lines = examples.map((line) => `  testfilter ${command.name()} ${line}`.trimEnd())
  command.description(description).addHelpText('after', ['\nExamples:', ...lines].join('\n'))
  if (takes)
    command.addOption(
      new Option('--runner <name>', 'the runner to use').choices(ADAPTERS.map(({ name }) => name)),
    )
  if (selects === 'arguments')
    command.argument('[rule...]', 'a selection: "selector" or "!selector", one rule each')
  definition.define?.(command)
  if (selects === 'flag')
    command.option('--select <rule>', 'add a rule to the selection (TESTFILTER)', collectValues)
  if (!takes) return
  for (const option of takes.flatMap(optionsFor)) command.addOption(option)
  command
    .option('--script <name>', 'take over the variables and options of this script (default: test)')
    .option('--no-script', 'take over those of no script')
  if (takes.length > 0) command.usage(`${command.usage()} [-- runner arguments]`)
}

function invocationOf(command: Command, runnerArgs: readonly string[]): Invocation {
  const name = command.name()
  const { takes = [], selects } = COMMANDS[name] ?? {}
  const flags = command.opts<
    Pick<Invocation, 'runner' | 'script'> & { select?: string[]; json?: boolean }
  >()
  const operands = command.args.map((arg) => arg.trim())
  const selection = selects === 'arguments' ? operands : (flags.select ?? [])
  return {
    command: name,
    operands,
    flags,
    selection: selection.length > 0 ? selection : undefined,
    env: variablesOfFlags(flags, takes),
    runner: flags.runner,
    script: flags.script,
    runnerArgs,
    colour: process.stdout.isTTY && process.stdout.hasColors(),
  }
}
