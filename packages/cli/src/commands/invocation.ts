// What a command is given, and what it gives back.
import type { Command } from 'commander'
import type { FileEdit } from '../editing/file-edit.js'
import type { RunnerCall } from '../runs/runner-call.js'
import type { Variable } from '../terminal/flags.js'

/** A command line, parsed. */
export interface Invocation<Flags = object> extends RunnerCall {
  readonly command: string
  readonly operands: readonly string[]
  /** The command's own flags, by Commander's names for them. */
  readonly flags: Readonly<Flags & { json?: boolean }>
  /** From `--script`, or `false` for `--no-script`. */
  readonly script?: string | false
  /** Whether stdout shows colours. */
  readonly colour: boolean
}

/** All that a command wants printed and written. Until it is delivered, nothing has changed. */
export interface CommandResult {
  readonly code: number
  /** Lines for stdout. */
  readonly data?: readonly string[]
  /** Lines for stderr. */
  readonly messages?: readonly string[]
  readonly edits?: readonly FileEdit[]
}

/** What the parser and the help need to know of a command. Its code is loaded only to perform it. */
export interface CommandDefinition {
  readonly description: string
  readonly examples: readonly string[]
  /** Adds the command's own arguments and flags. */
  define?(command: Command): void
  /** Which variables it takes as flags. Without this, it starts no runner. */
  readonly takes?: readonly Variable[]
  /** Where its selection comes from: its arguments, or `--select`. */
  readonly selects?: 'arguments' | 'flag'
  /** `perform` never settles if it has handed the process over to the runner. */
  load(): Promise<{ perform(invocation: Invocation): CommandResult | Promise<CommandResult> }>
}

export const EXIT = { ok: 0, no: 1, error: 2 } as const
/** The code of an answer that is to be printed although a signal has stopped its command. */
export const INTERRUPTED = 130

/** An error of ours has its message for a stack. One of the runner's is shown as the runner would. */
export function errorResult(error: unknown, code: number): CommandResult {
  const { stack, message } = Object(error) as Partial<Error>
  const text = stack || message || String(error)
  return { code, messages: [text.replace(/^(?!testfilter: )/, 'testfilter: ')] }
}
