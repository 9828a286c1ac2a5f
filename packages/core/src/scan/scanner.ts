import { readFileSync } from 'node:fs'
import { Dependencies } from './dependencies.js'
import { explainDoubt } from './doubt.js'
import { ImportGraph } from './import-graph.js'
import { readFacts } from './module-facts.js'
import type { PossibleTest, ScanEnvironment, ScanHost, Scanner, ScanVerdict } from './types.js'

/** A scanner remembers the modules that it has read, so it serves one run of one project. */
export function createScanner(host: ScanHost): Scanner {
  const dependencies = new Dependencies()
  const graphs = new Map<ScanEnvironment, ImportGraph>()

  /** Imports cost the most, so they are followed only for a file that would be ruled out. */
  async function reasonToLoad(
    file: string,
    source: string,
    isWanted: (test: PossibleTest) => boolean,
  ): Promise<string | undefined> {
    const environment = await host.environmentOf(file, source)
    if (typeof environment === 'string') return `${file}: ${environment}`
    const graph = graphs.get(environment) ?? new ImportGraph(environment, dependencies)
    graphs.set(environment, graph)
    const setupDoubt = await graph.doubtAbout(environment.setupFiles)
    if (setupDoubt !== undefined) return setupDoubt
    const facts = readFacts(file, source, 'test-file')
    if (facts.tests.some((test) => isWanted(test))) return `${file}: may hold a wanted test`
    return graph.doubtBehind(file, facts)
  }

  async function scanNow(
    file: string,
    isWanted: (test: PossibleTest) => boolean,
  ): Promise<ScanVerdict> {
    let source: string | undefined
    try {
      source = readFileSync(file, 'utf8')
      const why = await reasonToLoad(file, source, isWanted)
      return why === undefined ? { load: false } : { load: true, why }
    } catch (error) {
      return { load: true, why: explainDoubt(error, file, source) }
    }
  }

  // Scans take turns, so that each skips the modules that those before it have judged.
  let previous: Promise<unknown> = Promise.resolve()
  return {
    scan(file: string, isWanted: (test: PossibleTest) => boolean): Promise<ScanVerdict> {
      const verdict = previous.then(() => scanNow(file, isWanted))
      previous = verdict
      return verdict
    },
  }
}
