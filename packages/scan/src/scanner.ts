// The scan's entry point: decides for each test file whether it must be loaded.
import { readFileSync } from 'node:fs'
import {
  cached,
  type CallRange,
  type Doubt,
  type PossibleTest,
  type Scanner,
  type ScanOptions,
  type ScanVerdict,
} from '#core'
import { ScanCache } from './cache/scan-cache.js'
import { DoubtError, doubtFrom, isDoubt } from './doubt.js'
import type { ScanEnvironment, ScanHost } from './host.js'
import { withoutInlining } from './inlining.js'
import { packageOf } from './installed.js'
import { ImportGraph } from './imports/graph.js'
import { ModuleReader } from './imports/reader.js'

type IsWanted = (test: PossibleTest) => boolean

/** An environment's import graph, and the doubts about what runs before every test file. */
type Prepared = { readonly graph: ImportGraph; readonly doubts: readonly Doubt[] }

/** Creates the scanner for one run of one project. It reads each module only once. */
export function createScanner(host: ScanHost, options: ScanOptions): Scanner {
  const cache = host.cache && new ScanCache(host.cache.root, host.cache.key)
  const reader = new ModuleReader(cache, options.trust)
  const prepared = new Map<ScanEnvironment, Promise<Prepared>>()
  const graphs = new Set<ImportGraph>()

  async function prepare(environment: ScanEnvironment): Promise<Prepared> {
    let graph = new ImportGraph(environment, [], reader, options)
    graphs.add(graph)
    const doubts = await graph.doubtsAboutSetup(environment.environmentFiles)
    // A custom environment's export conditions change how all other imports resolve.
    const conditions = await graph.conditionsIn(environment.environmentFiles)
    if (conditions.length > 0) graph = new ImportGraph(environment, conditions, reader, options)
    graphs.add(graph)
    doubts.push(...(await graph.doubtsAboutSetup(environment.setupFiles)))
    return { graph, doubts }
  }

  async function scanFile(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
    const source = readFileSync(file, 'utf8')
    const facts = await reader.read(file, 'test-file', source)
    // Following imports costs the most, and is needless for a file that loads anyway.
    if (!isDoubt(facts) && facts.tests.some((test) => isWanted(test))) return { load: true }
    // Its own modules would be taken for a package's, and judged less strictly.
    if (packageOf(file) !== undefined) throw new DoubtError('is inside node_modules')
    const environment = await host.environmentOf(source, file)
    if (typeof environment === 'string') throw new DoubtError(environment)
    const { graph, doubts } = await cached(prepared, environment, () => prepare(environment))
    if (isDoubt(facts)) return verdictOf([...doubts, facts], options)
    if (doubts.length > 0 && !options.allDoubts) return verdictOf(doubts, options)
    return verdictOf([...doubts, ...(await graph.doubtsAboutImports(file, facts))], options)
  }

  // Files are scanned one at a time, so that each skips the modules already checked.
  let previous: Promise<unknown> = Promise.resolve()
  return {
    scan(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
      const verdict: Promise<ScanVerdict> = previous
        .then(() => scanFile(file, isWanted))
        .catch((error) => verdictOf([doubtFrom(error, file)], options))
        .finally(() => {
          if (previous !== verdict) return
          for (const graph of graphs) graph.cacheCleanPackages()
          cache?.save()
        })
      previous = verdict
      return withoutInlining(verdict)
    },
    async calls(file: string): Promise<CallRange[]> {
      try {
        return (await import('./parsing.js')).callRanges(file, readFileSync(file, 'utf8'))
      } catch {
        // The runner reports what is wrong with the file when it loads it.
        return []
      }
    },
    takesDone: (file: string): Promise<boolean> =>
      import('./parsing.js')
        .then(({ takesDone }) => takesDone(file, readFileSync(file, 'utf8')))
        .catch(() => true),
  }
}

function verdictOf(doubts: readonly Doubt[], { allDoubts }: ScanOptions): ScanVerdict {
  const [doubt, ...others] = [...new Set(doubts)].map((each) => {
    const name = packageOf(each.file)
    return name === undefined ? each : { package: name, ...each }
  })
  if (!doubt) return { load: false }
  return { load: true, doubt: allDoubts && others.length > 0 ? { ...doubt, others } : doubt }
}
