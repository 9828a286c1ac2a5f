import type { Environment, RunnerName } from '#core/commands'
import type { FileEdit } from './editing/file-edit.js'

export type CommandName = 'run' | 'list' | 'explain' | 'check' | 'baseline' | 'init'

/** A command line, parsed. */
export interface Invocation {
  readonly command: CommandName
  /** The selector of `explain`, or the file of `baseline`. */
  readonly operand?: string
  /** The rule arguments, if there are any. */
  readonly selection?: readonly string[]
  /** The flags that stand for variables. */
  readonly env: Environment
  readonly runner?: RunnerName
  readonly runnerArgs: readonly string[]
  readonly json?: boolean
  readonly tree?: boolean
  readonly listsExcluded?: boolean
  readonly fix?: boolean
  readonly as?: 'exclude' | 'failing'
  /** Whether stdout shows colours. */
  readonly colour: boolean
}

/** All that a command wants printed and written. Until it is delivered, nothing has changed. */
export interface Answer {
  readonly code: number
  /** Lines for stdout. */
  readonly data?: readonly string[]
  /** Lines for stderr. */
  readonly messages?: readonly string[]
  readonly edits?: readonly FileEdit[]
}

export const EXIT = { ok: 0, no: 1, error: 2 } as const

/** An error of ours has its message for a stack. One of the runner's is shown as the runner would. */
export function refusal(error: unknown, code: number): Answer {
  const { stack, message } = Object(error) as Partial<Error>
  const text = stack || message || String(error)
  return { code, messages: [text.replace(/^(?!testfilter: )/, 'testfilter: ')] }
}
