// Commands that we print for the user to paste.
import type { Environment } from '#core/commands'

export type Shell = 'posix' | 'cmd' | 'powershell'

interface Spelling {
  /** Words that need no quotes. */
  readonly plain: RegExp
  quote(word: string): string
}

const SHELLS: Record<Shell, Spelling> = {
  posix: {
    plain: /^[\w./:-][\w./:=@-]*$/,
    quote: (word) => `'${word.replaceAll("'", String.raw`'\''`)}'`,
  },
  cmd: {
    plain: /^[\w./:-][\w./:=@-]*$/,
    // A percent sign can be escaped only outside the quotes.
    quote: (word) =>
      `"${word
        .replace(/\\+(?=["%]|$)/g, '$&$&')
        .replaceAll('"', '""')
        .replaceAll('%', '"^%"')}"`,
  },
  powershell: {
    // It takes a bare "--" for its own, and splits an option at a dot or colon.
    plain: /^(?:[\w./][\w./:=-]*|--?\w[\w=-]*)$/,
    quote: (word) => `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`,
  },
}

/** On Windows, Git Bash sets `SHELL`, and PowerShell adds the user's own folder of modules to two of the system's. */
export function shellOf(env: Environment, platform: string): Shell {
  if (platform !== 'win32' || env.SHELL) return 'posix'
  return (env.PSModulePath ?? '').split(';').length > 2 ? 'powershell' : 'cmd'
}

/** The line that runs a command with these arguments. */
export function commandLine(
  words: readonly string[],
  shell: Shell = shellOf(process.env, process.platform),
): string {
  const spelling = SHELLS[shell]
  return words.map((word) => (spelling.plain.test(word) ? word : spelling.quote(word))).join(' ')
}
