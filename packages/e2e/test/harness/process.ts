import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { dirname, join } from 'node:path'
import { IS_WINDOWS } from './system.js'

export type Env = Record<string, string | undefined>

export interface Exit {
  code: number | null
  signal: NodeJS.Signals | null
  stdout: string
  stderr: string
  /** Both streams, as they came. */
  output: string
}

export interface Started {
  child: ChildProcessWithoutNullStreams
  exit: Promise<Exit>
  /** Waits for the pattern in the output that has come since the last match, and gives that output. */
  waitFor(pattern: RegExp): Promise<string>
}

const KEPT_ON_WINDOWS =
  /^(?:SYSTEMROOT|SYSTEMDRIVE|WINDIR|COMSPEC|PATHEXT|TEMP|TMP|USERPROFILE|(?:LOCAL)?APPDATA|PROGRAMFILES|WINE.*)$/i
const KEPT =
  /^(?:PATH|HOME|TMPDIR|LANG|NODE_EXTRA_CA_CERTS|SSL_CERT_.*|(?:HTTPS?|NO)_PROXY|NPM_CONFIG_(?:REGISTRY|CACHE|USERCONFIG|CAFILE))$/i

/** Without `CI`, `TESTFILTER`, and whatever else would make a runner behave differently. */
export function cleanEnv(): Env {
  const kept = Object.entries(process.env)
    .filter(([name]) => KEPT.test(name) || (IS_WINDOWS && KEPT_ON_WINDOWS.test(name)))
    // Or a test's `PATH` would stand beside Windows' `Path`.
    .map(([name, value]) => [IS_WINDOWS ? name.toUpperCase() : name, value])
  return { ...Object.fromEntries(kept), NO_COLOR: '1' }
}

/** What to spawn for a command. On Windows, npm and npx are batch files, which need a shell. */
export function executable(command: string, args: string[]): [string, string[]] {
  if (!IS_WINDOWS || !['npm', 'npx'].includes(command)) return [command, args]
  const script = join(dirname(process.execPath), `node_modules/npm/bin/${command}-cli.js`)
  return [process.execPath, [script, ...args]]
}

export function start(
  command: string,
  args: string[],
  { cwd, env, shell }: { cwd: string; env?: Env; shell?: boolean },
): Started {
  const child = spawn(...executable(command, args), { cwd, shell, env: { ...cleanEnv(), ...env } })
  const text = { stdout: '', stderr: '', output: '' }
  let seen = 0
  let onChange = () => {}
  let hasEnded = false
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk: string) => {
      text[stream] += chunk
      text.output += chunk
      onChange()
    })
  }
  const exit = new Promise<Exit>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      hasEnded = true
      onChange()
      resolve({ code, signal, ...text })
    })
  })
  const waitFor = (pattern: RegExp) =>
    new Promise<string>((resolve, reject) => {
      onChange = () => {
        const fresh = text.output.slice(seen)
        const match = pattern.exec(fresh)
        if (match) {
          const end = match.index + match[0].length
          seen += end
          onChange = () => {}
          resolve(fresh.slice(0, end))
        } else if (hasEnded) reject(new Error(`it ended without printing ${pattern}:\n${fresh}`))
      }
      onChange()
    })
  return { child, exit, waitFor }
}
