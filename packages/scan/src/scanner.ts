// The way in: decides for each test file whether it must be loaded.
import { readFileSync } from 'node:fs'
import type { CallRange, PossibleTest, Scanner, ScanOptions, ScanVerdict, Doubt } from '#core'
import { Store } from './cache/store.js'
import { doubtFrom, isDoubt } from './doubt.js'
import type { ScanHost } from './host.js'
import { packageOf } from './installed.js'
import { ProjectModules } from './imports/project-modules.js'

type IsWanted = (test: PossibleTest) => boolean

/** A scanner remembers the modules that it has read, so it serves one run of one project. */
export function createScanner(host: ScanHost, options: ScanOptions): Scanner {
  const store = host.cache && new Store(host.cache.root, host.cache.key)
  const modules = new ProjectModules(store, options)

  /** `true` if the file may hold a wanted test. Imports cost the most, so only the others' are followed. */
  async function judge(file: string, isWanted: IsWanted): Promise<readonly Doubt[] | true> {
    const source = readFileSync(file, 'utf8')
    const facts = await modules.reader.testFile(file, source)
    if (!isDoubt(facts) && facts.tests.some((test) => isWanted(test))) return true
    // Its own modules would be taken for a package's, and judged less strictly.
    if (packageOf(file) !== undefined) return [{ file, text: 'is inside node_modules' }]
    const environment = await host.environmentOf(source, file)
    if (typeof environment === 'string') return [{ file, text: environment }]
    return modules.doubtsAbout(file, facts, environment)
  }

  // Scans take turns, so that each skips the modules that those before it have judged.
  let previous: Promise<unknown> = Promise.resolve()
  return {
    scan(file: string, isWanted: IsWanted): Promise<ScanVerdict> {
      const verdict: Promise<ScanVerdict> = previous
        .then(() => judge(file, isWanted))
        .catch((error) => [doubtFrom(error, file)])
        .then((found) => (found === true ? { load: true } : verdictOf(found, options)))
        .finally(() => {
          if (previous === verdict) modules.save()
        })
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

function verdictOf(doubts: readonly Doubt[], { allDoubts }: ScanOptions): ScanVerdict {
  const [doubt, ...others] = [...new Set(doubts)].map((each) => {
    const name = packageOf(each.file)
    return name === undefined ? each : { package: name, ...each }
  })
  if (!doubt) return { load: false }
  return { load: true, doubt: allDoubts && others.length > 0 ? { ...doubt, others } : doubt }
}
