import { readFileSync } from 'node:fs'
import { explainDoubt } from './doubt.js'
import { FactsCache } from './facts-cache.js'
import { ImportGraph } from './import-graph.js'
import { ModuleReader } from './module-reader.js'
import type { CallRange, PossibleTest, Scanner, ScanVerdict } from '#core'
import type { ScanEnvironment, ScanHost } from './host.js'

type IsWanted = (test: PossibleTest) => boolean

/** A scanner remembers the modules that it has read, so it serves one run of one project. */
export function createScanner(host: ScanHost): Scanner {
  const { cacheRoot } = host
  const reader = new ModuleReader(cacheRoot === undefined ? undefined : new FactsCache(cacheRoot))
  const graphs = new Map<ScanEnvironment, ImportGraph>()

  /** Imports cost the most, so they are followed only for a file that would be ruled out. */
  async function reasonToLoad(file: string, isWanted: IsWanted): Promise<string | undefined> {
    const source = readFileSync(file, 'utf8')
    const environment = await host.environmentOf(source)
    if (typeof environment === 'string') return `${file}: ${environment}`
    const graph = graphs.get(environment) ?? new ImportGraph(environment, reader)
    graphs.set(environment, graph)
    const setupDoubt = await graph.doubtAbout(environment.setupFiles)
    if (setupDoubt !== undefined) return setupDoubt
    const facts = await reader.testFile(file, source)
    if (typeof facts === 'string') return facts
    if (facts.tests.some((test) => isWanted(test))) return `${file}: may hold a wanted test`
    return graph.doubtBehind(file, facts)
  }

  async function scanNow(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
    const why = await reasonToLoad(file, isWanted).catch((error) => explainDoubt(error, file))
    return why === undefined
      ? { load: false }
      : { load: true, doubt: why.endsWith('a wanted test') ? undefined : { file, text: why } }
  }

  // Scans take turns, so that each skips the modules that those before it have judged.
  let previous: Promise<unknown> = Promise.resolve()
  return {
    calls: (): Promise<CallRange[]> => Promise.resolve([]),
    scan(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
      const verdict = previous.then(() => scanNow(file, isWanted))
      previous = verdict
      return verdict
    },
  }
}
