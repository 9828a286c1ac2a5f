import { readFileSync } from 'node:fs'
import { explainDoubt } from './doubt.js'
import { ImportGraph } from './import-graph.js'
import { readFacts } from './module-facts.js'
import type { PossibleTest, ScanHost, Scanner, ScanVerdict } from './types.js'

/** A scanner remembers the modules that it has read, so it serves one run of one project. */
export function createScanner(host: ScanHost): Scanner {
  const graph = new ImportGraph(host)

  /** Imports cost the most, so they are followed only for a file that would be ruled out. */
  async function reasonToLoad(
    file: string,
    source: string,
    isWanted: (test: PossibleTest) => boolean,
  ): Promise<string | undefined> {
    const setupDoubt = await graph.doubtAbout(host.setupFiles)
    if (setupDoubt !== undefined) return setupDoubt
    const facts = readFacts(file, source, 'test-file')
    if (facts.tests.some((test) => isWanted(test))) return `${file}: may hold a wanted test`
    const environment = host.environmentOf ? await host.environmentOf(file, source) : []
    if (!environment) return `${file}: cannot find its environment`
    return (await graph.doubtAbout(environment)) ?? graph.doubtBehind(file, facts)
  }

  return {
    async scan(file: string, isWanted: (test: PossibleTest) => boolean): Promise<ScanVerdict> {
      let source: string | undefined
      try {
        source = readFileSync(file, 'utf8')
        const why = await reasonToLoad(file, source, isWanted)
        return why === undefined ? { load: false } : { load: true, why }
      } catch (error) {
        return { load: true, why: explainDoubt(error, file, source) }
      }
    },
  }
}
