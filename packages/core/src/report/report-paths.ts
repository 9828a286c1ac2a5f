// Where a run's report may be, for a run that ends before it has its settings.
import { existsSync, rmSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { findConfig, folderOfConfig, foldersUp, LOCAL_FILE } from '../config/discover.js'
import { Variables } from '../config/variables.js'
import { cacheFolder, findFile } from '../platform/paths.js'
import { ConfigErrors } from '../platform/errors.js'
import { readIfPossible } from '../platform/text.js'
import { writeAtomically } from '../platform/write-atomically.js'
import type { Environment } from '../rules/condition.js'

/** In the cache folder: the path that the `report` key last gave, which a script may have computed. */
const LAST_PATH = 'report-path'
const COMMENT = /(?:^|\s)(?:#|\/\/).*/gm
const REPORT_KEY = /\breport["']?\s*:\s*(?:(["'`])(.+?)\1|([^\n,}]+))/g

export function namedReport(env: Environment): string | undefined {
  return new Variables(env, new ConfigErrors()).path('TESTFILTER_REPORT')
}

export function rememberReport(root: string, file: string | undefined): void {
  const memory = join(cacheFolder(root), LAST_PATH)
  if (file) writeAtomically(memory, file)
  else if (existsSync(memory)) rmSync(memory)
}

export function lastReport(folder: string): string | undefined {
  const cache = foldersUp(folder).map(cacheFolder).find(existsSync)
  return cache && readIfPossible(join(cache, LAST_PATH))
}

/**
 * The paths that this run's report may have: that of `TESTFILTER_REPORT`; or else the last run's, and
 * each that the text of the config names, even if the config is broken.
 */
export function possibleReports(folder: string, env: Environment): string[] {
  const named = namedReport(env)
  if (named !== undefined) return [named]
  const given = new Variables(env, new ConfigErrors()).text('TESTFILTER_CONFIG')
  if (given === 'none') return []
  const config = given
    ? findFile(given, [process.cwd(), folder])
    : findConfig(folder, new ConfigErrors())
  const home = config ? (given ? dirname : folderOfConfig)(config) : folder
  const text = [config ?? [], join(home, LOCAL_FILE), join(folder, LOCAL_FILE)]
    .flat()
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
    .map((file) => readIfPossible(file))
    .join('\n')
  const written = [...text.replace(COMMENT, '').matchAll(REPORT_KEY)]
  return written
    .map((match) => resolve(home, (match[2] ?? match[3] ?? '').trim().replaceAll('\\', '/')))
    .concat(lastReport(folder) ?? [])
}
