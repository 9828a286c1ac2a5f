import { readFileSync } from 'node:fs'
import type { CallRange, PossibleTest, Scanner, ScanOptions, ScanVerdict, Doubt } from '#core'
import { doubtFrom, isDoubt } from './doubt.js'
import type { ScanEnvironment, ScanHost } from './host.js'
import { FactsCache } from './imports/cache.js'
import { ImportGraph } from './imports/graph.js'
import { packageOf } from './imports/packages.js'
import { ModuleReader } from './imports/reader.js'

type IsWanted = (test: PossibleTest) => boolean

/** A scanner remembers the modules that it has read, so it serves one run of one project. */
export function createScanner(host: ScanHost, { trust }: ScanOptions): Scanner {
  const { cacheRoot } = host
  const cache = cacheRoot === undefined ? undefined : new FactsCache(cacheRoot)
  const reader = new ModuleReader(cache, trust)
  const graphs = new Map<ScanEnvironment, ImportGraph>()

  /** Imports cost the most, so they are followed only for a file that would be ruled out. */
  async function judge(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
    const source = readFileSync(file, 'utf8')
    const facts = await reader.testFile(file, source)
    if (!isDoubt(facts) && facts.tests.some((test) => isWanted(test))) return { load: true }
    const environment = await host.environmentOf(source)
    if (typeof environment === 'string') return verdictOf({ file, text: environment })
    const graph = graphs.get(environment) ?? new ImportGraph(environment, reader, trust)
    graphs.set(environment, graph)
    const setupDoubt = await graph.doubtAbout(environment.setupFiles)
    return verdictOf(setupDoubt ?? (isDoubt(facts) ? facts : await graph.doubtBehind(file, facts)))
  }

  // Scans take turns, so that each skips the modules that those before it have judged.
  let previous: Promise<unknown> = Promise.resolve()
  return {
    scan(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
      const verdict = previous
        .then(() => judge(file, isWanted))
        .catch((error) => verdictOf(doubtFrom(error, file)))
      previous = verdict
      return verdict
    },
    async calls(file: string): Promise<CallRange[]> {
      try {
        return (await import('./parsing.js')).callRanges(file, readFileSync(file, 'utf8'))
      } catch {
        // The runner reports what is wrong with the file when it loads it.
        return []
      }
    },
  }
}

function verdictOf(doubt: Doubt | undefined): ScanVerdict {
  if (!doubt) return { load: false }
  const name = packageOf(doubt.file)
  return { load: true, doubt: name === undefined ? doubt : { package: name, ...doubt } }
}
