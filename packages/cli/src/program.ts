import { createRequire } from 'node:module'
import { Command, CommanderError, Option } from 'commander'
import { environmentOf, gather, optionsFor, VARIABLES, type Variable } from './flags.js'
import { EXIT, type CommandName, type Invocation } from './invocation.js'

/** No flag looks like this, so it is a rule for a path that starts with a dash. */
const DASHED_RULE = /^-(?!-?[\w-]*(?:=|$))/

/** These mean nothing to a command that runs no test. */
const FOR_RUNS = ['TESTFILTER_STRICT', 'TESTFILTER_REPORT'] as const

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

/** What to do; or else the exit code, once help, the version or an error has been printed. */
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
  const add = (name: CommandName, description: string, examples: string[]): Command =>
    program
      .command(name)
      .description(description)
      .addOption(new Option('--runner <name>', 'the runner to use').choices(['vitest', 'jest']))
      .addHelpText(
        'after',
        ['\nExamples:', ...examples.map((line) => `  testfilter ${name} ${line}`.trimEnd())].join(
          '\n',
        ),
      )
  const rules = ['[rule...]', 'a selection: "selector" or "!selector", one rule each'] as const
  const select = (): Option =>
    new Option('--select <rule>', 'add a rule to the selection (TESTFILTER)').argParser(gather)
  const json = ['--json', 'print JSON'] as const

  const run = add('run', 'run the tests, and exit as the runner does', [
    `'cart.test.ts > Cart > adds' '!src/legacy'`,
    `--tags 'smoke & !slow' -- --coverage`,
    '--failed',
  ]).argument(...rules)
  withVariables(run, VARIABLES)

  const list = add('list', 'print the tests that would run, one selector a line', [
    'src/cart --tree',
    '--excluded',
    '--tags smoke > smoke.txt',
  ])
    .argument(...rules)
    .option('--excluded [mode]', 'print what is left out; with "too" or "only", as for run')
    .addOption(new Option('--tree', 'print a tree').conflicts('json'))
    .option(...json)
  withVariables(list, allBut(...FOR_RUNS, 'TESTFILTER_EXCLUDED'))

  const explain = add('explain', 'say why each test runs or does not, and which rule decides', [
    `'cart.test.ts#adds'`,
    'src/legacy --profile smoke',
  ])
    .argument('<selector>', 'the tests to explain')
    .option(...json)
    .addOption(select())
  withVariables(explain, allBut(...FOR_RUNS, 'TESTFILTER_SCAN'))

  const check = add('check', 'find stale, expired, duplicate, contradictory and needless rules', [
    '',
    '--fix',
  ])
    .option('--fix', 'remove the stale rules from their files')
    .option(...json)
  withVariables(check, ['TESTFILTER_NOT_FILE', 'TESTFILTER_PROFILE', 'TESTFILTER_CONFIG'])

  const baseline = add('baseline', 'run the tests, and write the rules that make them pass', [
    '',
    'known-issues.yaml --as failing',
  ])
    .argument('[file]', 'the rule file to add to (default: known-issues.txt in the root)')
    .addOption(
      new Option('--as <effect>', 'skip what fails, or expect it to fail')
        .choices(['exclude', 'failing'])
        .default('exclude'),
    )
    .option(...json)
    .addOption(select())
  withVariables(baseline, allBut('TESTFILTER_EXCLUDED'))

  add('init', 'write a .testfilterrc, and show how to set up the runner', ['', '--runner jest'])
  return program
}

function allBut(...unwanted: Variable[]): Variable[] {
  return VARIABLES.filter((variable) => !unwanted.includes(variable))
}

function withVariables(command: Command, variables: readonly Variable[]): void {
  for (const option of variables.flatMap(optionsFor)) command.addOption(option)
  command.usage(`${command.usage()} [-- runner arguments]`)
}

type Values = Pick<Invocation, 'runner' | 'json' | 'tree' | 'fix' | 'as'> & {
  excluded?: string | true
  select?: string[]
}

function invocationOf(command: Command, runnerArgs: readonly string[]): Invocation {
  const name = command.name() as CommandName
  const values = command.opts<Values>()
  const { runner, json, tree, fix, as, excluded, select = [] } = values
  const operands = command.args.map((arg) => arg.trim())
  const takesRules = name === 'run' || name === 'list'
  const listsExcluded =
    name === 'list' && excluded !== undefined && excluded !== 'too' && excluded !== 'only'
  // In `list --excluded src`, the word after the flag is a rule.
  const swallowed = listsExcluded && excluded !== true ? [excluded] : []
  const selection = takesRules ? [...swallowed, ...operands] : select
  return {
    command: name,
    operand: takesRules ? undefined : operands[0],
    selection: selection.length > 0 ? selection : undefined,
    env: environmentOf(listsExcluded ? { ...values, excluded: undefined } : values),
    runner,
    runnerArgs,
    json,
    tree,
    listsExcluded,
    fix,
    as,
    colour: process.stdout.isTTY && process.stdout.hasColors(),
  }
}
