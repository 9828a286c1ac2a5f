// What the "test" script of package.json gives its runner. Commands do not run that script.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export interface TestScript {
  readonly runner: string
  /** As `NAME=value`, spelled for a shell. */
  readonly variables: readonly string[]
  readonly args: readonly string[]
}

const WORD = /(?:[^\s"'&|;]|"[^"]*"|'[^']*')+|[&|;]+/g
const RUNNER = /(?:^|\/)(jest|vitest)(?:\.m?js)?$/
/** These choose a mode, which a command does itself. */
const MODE = /^--(?:run|watch|watchAll|no-watch)(?:=\w+)?$/
const SUBCOMMAND = /^(?:run|watch|dev)$/

/** The folder of the nearest package.json, within the repository. */
export function packageFolder(start: string): string | undefined {
  if (existsSync(join(start, 'package.json'))) return start
  const isTop = dirname(start) === start || existsSync(join(start, '.git'))
  return isTop ? undefined : packageFolder(dirname(start))
}

export function scriptIn(folder: string): string {
  try {
    const text = readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\ufeff/, '')
    const { scripts = {} } = JSON.parse(text) as { scripts?: Record<string, string> }
    const expanded = (script: string): string =>
      script.replace(/\b(?:npm|pnpm|yarn)(?: run)? ([\w:-]+)(?: --(?= ))?/g, (call, name: string) =>
        name === 'test' ? call : (scripts[name] ?? call),
      )
    return expanded(expanded(scripts.test ?? ''))
  } catch {
    // The runner will say what is wrong with the file.
    return ''
  }
}

export function parseScript(script: string): TestScript | undefined {
  const plain = script.replace(/cross-env-shell "([^"]*)"/, '$1').replace(/\d?>&\d/g, '>')
  const words: readonly string[] = plain.match(WORD) ?? []
  const at = words.findIndex((word) => RUNNER.test(word))
  if (at < 0) return undefined
  const start = words.slice(0, at).findLastIndex((word) => /^[&|;]/.test(word)) + 1
  const end = words.findIndex((word, index) => index > at && /^(?:[&|;<]|\d?>)/.test(word))
  const assigned = words
    .slice(0, at)
    .filter(
      (word, index) =>
        /^[A-Z_]\w*=/i.test(word) && (index >= start || words[index - 1] === 'export'),
    )
  const node = words.indexOf('node', start)
  const nodeFlags = node >= 0 ? words.slice(node + 1, at) : []
  const isMerged = (word: string): boolean =>
    nodeFlags.length > 0 && word.startsWith('NODE_OPTIONS=')
  const merged = [
    ...assigned.filter(isMerged).map((word) => word.replace(/^\w+=|["']/g, '')),
    ...nodeFlags,
  ]
  return {
    runner: RUNNER.exec(words[at] ?? '')?.[1] ?? '',
    variables: [
      ...assigned.filter((word) => !isMerged(word)),
      ...(merged.length > 0 ? [`NODE_OPTIONS='${merged.join(' ')}'`] : []),
    ],
    args: words
      .slice(at + 1, end < 0 ? undefined : end)
      .filter((word, index) => !MODE.test(word) && !(index === 0 && SUBCOMMAND.test(word))),
  }
}

/** A note on what the script gives the runner and this call does not, with the way to pass it. */
export function scriptNote(
  own: readonly string[],
  runnerArgs: readonly string[],
): string | undefined {
  const script = parseScript(scriptIn(packageFolder(process.cwd()) ?? '.'))
  if (!script) return undefined
  const isSet = (variable: string): boolean => {
    const [name = '', value = ''] = variable.replace(/["']/g, '').split(/=(.*)/)
    return name === 'NODE_OPTIONS' ? (process.env[name] ?? '').includes(value) : name in process.env
  }
  const variables = script.variables.filter((variable) => !isSet(variable))
  const args = runnerArgs.length > 0 ? [] : script.args
  if (variables.length + args.length === 0) return undefined
  const call = [
    ...variables,
    'npx testfilter',
    ...own.map(quoted),
    ...(args.length > 0 ? ['--', ...args] : []),
  ]
  return `note: this command leaves out the variables and options of the "test" script. To pass them:\n  ${call.join(' ')}`
}

function quoted(word: string): string {
  return /^[\w./=:@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
}
