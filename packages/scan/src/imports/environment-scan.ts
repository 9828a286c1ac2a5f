import type { Doubt } from '#core'
import type { Store } from '../cache/store.js'
import { isDoubt } from '../doubt.js'
import type { ModuleFacts } from '../facts.js'
import type { ScanEnvironment } from '../host.js'
import { ImportGraph } from './graph.js'
import { Linker } from './links.js'
import type { ModuleReader } from './reader.js'
import { Resolutions } from './resolutions.js'

/** The first doubt behind a test file's imports. */
export type ImportCheck = (file: string, facts: ModuleFacts) => Promise<Doubt | undefined>

/** Reads what runs before every test file of an environment. A doubt there holds for all of them. */
export async function scanEnvironment(
  environment: ScanEnvironment,
  reader: ModuleReader,
  store: Store | undefined,
  trust: readonly string[],
): Promise<ImportCheck | Doubt> {
  const { modules, setupFiles } = environment
  const graphFor = (conditions: readonly (readonly string[])[]): ImportGraph => {
    const resolutions = new Resolutions(environment.resolverFor(conditions), store)
    return new ImportGraph(new Linker(environment, resolutions, reader, trust), reader)
  }

  const plain = graphFor([])
  const ownDoubt = await firstDoubt(plain, modules)
  if (ownDoubt) return ownDoubt
  const conditions = []
  for (const file of plain.modulesBehind(modules)) {
    const facts = await reader.dependency(file)
    if (!isDoubt(facts)) conditions.push(...facts.conditions)
  }
  const graph = conditions.length === 0 ? plain : graphFor(conditions)
  const setupDoubt = await firstDoubt(graph, setupFiles)
  return setupDoubt ?? ((file, facts) => graph.doubtBehind(file, facts, setupFiles))
}

async function firstDoubt(
  graph: ImportGraph,
  files: readonly string[],
): Promise<Doubt | undefined> {
  for (const file of files) {
    const doubt = await graph.doubtAbout(file)
    if (doubt) return doubt
  }
  return undefined
}
