import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'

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

const KEPT =
  /^(?:PATH|HOME|TMPDIR|LANG|SYSTEMROOT|NODE_EXTRA_CA_CERTS|SSL_CERT_.*|(?:HTTPS?|NO)_PROXY|NPM_CONFIG_(?:REGISTRY|CACHE|USERCONFIG|CAFILE))$/i

/** Without `CI`, `TESTFILTER`, and whatever else would make a runner behave differently. */
export function cleanEnv(): Env {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => KEPT.test(name))),
    NO_COLOR: '1',
  }
}

export function start(
  command: string,
  args: string[],
  { cwd, env }: { cwd: string; env?: Env },
): Started {
  const child = spawn(command, args, { cwd, env: { ...cleanEnv(), ...env } })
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
