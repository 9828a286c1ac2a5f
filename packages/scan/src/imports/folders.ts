import { readdirSync, readFileSync, realpathSync, type Dirent } from 'node:fs'
import { dirname, join, sep } from 'node:path'

interface Listing {
  /** The folder's real path, with a separator at its end. */
  readonly real: string
  readonly entries: ReadonlyMap<string, Dirent>
}

/** The extensions that a runner may add to a path without being told to. */
const EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx']

/** Answers from one listing of each folder what would cost a resolver many calls for each import. */
export class Folders {
  readonly #listings = new Map<string, Listing>()
  readonly #packageFolders = new Map<string, string>()
  readonly #remaps = new Map<string, boolean>()

  /** Every file that a relative path may name, or `undefined` if it takes a resolver to tell. */
  filesAt(folder: string, specifier: string): string[] | undefined {
    const slash = specifier.lastIndexOf('/')
    const name = specifier.slice(slash + 1)
    if (/^\.{0,2}$/.test(name) || this.#remapsFiles(this.packageFolderOf(folder))) return undefined
    const isBeside = slash === 1 && specifier.startsWith('.')
    const { real, entries } = this.#list(
      isBeside ? folder : join(folder, specifier.slice(0, slash)),
    )
    // TypeScript lets an import name a source by what it will be compiled to.
    const stem = name.replace(/\.[cm]?jsx?$/, '')
    const found = entries.has(name) ? [name] : []
    for (const end of EXTENSIONS)
      if (stem + end !== name && entries.has(stem + end)) found.push(stem + end)
    const isPlain = found.length > 0 && found.every((each) => entries.get(each)?.isFile())
    return isPlain ? found.map((each) => real + each) : undefined
  }

  /** The nearest folder with a manifest or packages. All below it find a package alike. */
  packageFolderOf(folder: string): string {
    let home = this.#packageFolders.get(folder)
    if (home !== undefined) return home
    const { entries } = this.#list(folder)
    const isHome = entries.has('package.json') || entries.has('node_modules')
    home = isHome || dirname(folder) === folder ? folder : this.packageFolderOf(dirname(folder))
    this.#packageFolders.set(folder, home)
    return home
  }

  /** A manifest's `browser` field may put one file in the place of another. */
  #remapsFiles(home: string): boolean {
    const remaps =
      this.#remaps.get(home) ??
      (this.#list(home).entries.has('package.json')
        ? /"browser"\s*:\s*\{[^{}]*\.[cm]?js"\s*:/.test(
            readFileSync(join(home, 'package.json'), 'utf8'),
          )
        : dirname(home) !== home && this.#remapsFiles(this.packageFolderOf(dirname(home))))
    this.#remaps.set(home, remaps)
    return remaps
  }

  #list(folder: string): Listing {
    const listing = this.#listings.get(folder) ?? listingOf(folder)
    this.#listings.set(folder, listing)
    return listing
  }
}

function listingOf(folder: string): Listing {
  try {
    const entries = readdirSync(folder, { withFileTypes: true })
    return {
      real: join(realpathSync.native(folder), sep),
      entries: new Map(entries.map((entry) => [entry.name, entry])),
    }
  } catch {
    // The runner's resolver is asked about what cannot be listed.
    return { real: folder, entries: new Map() }
  }
}
