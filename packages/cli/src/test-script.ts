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
const MODE = /^(?:run|watch|dev|--run|--watch\w*(?:=\w+)?|--no-watch)$/

/** The folder of the nearest package.json, within the repository. */
export function packageFolder(start: string): string | undefined {
  if (existsSync(join(start, 'package.json'))) return start
  const isTop = dirname(start) === start || existsSync(join(start, '.git'))
  return isTop ? undefined : packageFolder(dirname(start))
}

export function scriptIn(folder: string): string {
  try {
    const text = readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\ufeff/, '')
    return String((JSON.parse(text) as { scripts?: { test?: string } }).scripts?.test ?? '')
  } catch {
    // The runner will say what is wrong with the file.
    return ''
  }
}

export function parseScript(script: string): TestScript | undefined {
  const words: readonly string[] = script.match(WORD) ?? []
  const at = words.findIndex((word) => RUNNER.test(word))
  if (at < 0) return undefined
  const isSeparator = (word: string): boolean => /^[&|;]/.test(word)
  const before = words.slice(words.slice(0, at).findLastIndex(isSeparator) + 1, at)
  const end = words.findIndex((word, index) => index > at && isSeparator(word))
  const nodeFlags = before.includes('node') ? before.slice(before.indexOf('node') + 1) : []
  return {
    runner: RUNNER.exec(words[at] ?? '')?.[1] ?? '',
    variables: [
      ...before.filter((word) => /^[A-Z_]\w*=/i.test(word)),
      ...(nodeFlags.length > 0 ? [`NODE_OPTIONS='${nodeFlags.join(' ')}'`] : []),
    ],
    args: words.slice(at + 1, end < 0 ? undefined : end).filter((word) => !MODE.test(word)),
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
