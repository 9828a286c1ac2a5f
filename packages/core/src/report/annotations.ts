import { isSet, type Environment } from '../rules/condition.js'
import type { Place } from '../platform/errors.js'
import { relativePath } from '../platform/paths.js'

export function isGitHubActions(env: Environment): boolean {
  return isSet(env.GITHUB_ACTIONS)
}

/** The workflow command that shows a message on a rule's line in GitHub Actions. */
export function annotation(place: Place, message: string, env: Environment): string {
  const properties = {
    file: place.file && relativePath(env.GITHUB_WORKSPACE || process.cwd(), place.file),
    line: place.line?.toString(),
    title: 'testfilter',
  }
  const list = Object.entries(properties).flatMap(([key, value]) =>
    value ? `${key}=${value.replace(/[%\r\n:,]/g, encodeURIComponent)}` : [],
  )
  return `::warning ${list.join(',')}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`
}

/** Escapes `##[name]`, which GitHub Actions takes for a command anywhere in a line, even in a title. */
export function withoutCommands(line: string): string {
  return line.replaceAll('##[', String.raw`#\u0023[`)
}
